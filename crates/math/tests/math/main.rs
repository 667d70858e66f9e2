//! The public pricing functions, against an exact model and against the paper.

mod against_model;
mod departures;
mod liquidity_properties;
mod prices;
mod reports;
mod routes;
mod support;
mod swap_properties;
mod values;
