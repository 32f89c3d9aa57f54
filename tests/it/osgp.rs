//! osgp
