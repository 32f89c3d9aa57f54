//! green_button
