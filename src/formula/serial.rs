//! Expressions in stored files, as text in the formula language.

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::{Expr, Scope};

impl Serialize for Expr {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Expr {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        Scope::default()
            .expr(&text)
            .map_err(|error| de::Error::custom(error.message()))
    }
}
