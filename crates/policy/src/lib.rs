//! What a keeper posts.
