//! The daemon that guards pools.
