//! openadr
