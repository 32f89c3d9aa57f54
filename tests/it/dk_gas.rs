//! dk_gas
