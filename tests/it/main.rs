//! Tests of the real binary, linked as one program because linking is slow.

mod cdr;
mod cdr_security;
mod check;
mod dashboard;
mod demo;
mod dk_gas;
mod docs;
mod drive;
mod green_button;
mod import;
mod inputs;
mod layout;
mod openadr;
mod openadr2;
mod openapi;
mod osgp;
mod proxy;
mod replay;
mod rules;
mod session;
mod store;
mod support;
