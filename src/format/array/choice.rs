//! Finding the wanted array among a file's variables.

use super::{Array, Value, Variable};
use crate::error::{Result, quoted, refuse};

/// The names under which an array is looked for, the likeliest first.
pub struct Wanted {
    pub what: &'static str,
    pub names: &'static [&'static str],
}

pub fn listed(variables: &[Variable]) -> String {
    let names: Vec<_> = variables.iter().take(12).map(|variable| quoted(&variable.name)).collect();
    if names.is_empty() { "none".into() } else { names.join(", ") }
}

impl Variable {
    pub fn is_field(&self) -> bool {
        self.name.contains('.')
    }

    /// Without the name of its struct.
    pub fn short_name(&self) -> &str {
        self.name.rsplit('.').next().unwrap_or_default()
    }

    pub fn into_array(self) -> Result<Array> {
        let whose = if self.name.is_empty() { String::new() } else { format!("variable {}: ", quoted(&self.name)) };
        match self.value {
            Value::Numbers(array) => Ok(array),
            Value::Text(_) => refuse!("{whose}this is text, where numbers are expected"),
            Value::Unusable(cause) => refuse!("{whose}{cause}"),
        }
    }

    /// Single numbers and texts describe the data, and are rarely the data.
    pub fn may_be_data(&self) -> bool {
        match &self.value {
            Value::Numbers(array) => array.elements.len() > 1,
            Value::Text(_) => false,
            Value::Unusable(_) => true,
        }
    }
}

/// The variable of that name, which must be the only one.
pub fn take(variables: &mut Vec<Variable>, name: &str) -> Result<Option<Variable>> {
    let mut places = (0..variables.len()).filter(|&place| variables[place].short_name() == name);
    match (places.next(), places.next()) {
        (Some(_), Some(_)) => refuse!("two variables are named {}", quoted(name)),
        (place, _) => Ok(place.map(|place| variables.remove(place))),
    }
}

/// A struct's fields serve only where no variable of the file's own is wanted, and its single numbers are settings.
pub fn drop_outranked_fields(variables: &mut Vec<Variable>, is_wanted: impl Fn(&Variable) -> bool) {
    let has_own = variables.iter().any(|variable| !variable.is_field() && is_wanted(variable));
    let has_data = variables.iter().any(Variable::may_be_data);
    variables.retain(|variable| !variable.is_field() || (!has_own && (variable.may_be_data() || !has_data)));
}

impl Wanted {
    /// The array with a fitting name, or else the only one.
    pub fn among(&self, mut variables: Vec<Variable>, notes: &mut Vec<String>) -> Result<Array> {
        if variables.iter().any(Variable::may_be_data) {
            variables.retain(|variable| !matches!(variable.value, Value::Text(_)));
        }
        drop_outranked_fields(&mut variables, |variable| self.names.contains(&&*variable.name));
        for name in self.names {
            if let Some(named) = take(&mut variables, name)? {
                variables.retain(Variable::may_be_data);
                if let Some(other) = variables.iter().find(|other| self.names.contains(&other.short_name())) {
                    refuse!(
                        "either of {} and {} could be {}; save it alone",
                        quoted(&named.name),
                        quoted(&other.name),
                        self.what
                    );
                }
                if !variables.is_empty() {
                    notes.push(format!(
                        "{} was read as {}, and not {}",
                        quoted(&named.name),
                        self.what,
                        listed(&variables)
                    ));
                }
                return named.into_array();
            }
        }
        if variables.iter().any(Variable::may_be_data) {
            variables.retain(Variable::may_be_data);
        }
        match variables.len() {
            0 => refuse!("the file holds no variable"),
            1 => variables.remove(0).into_array(),
            _ => refuse!(
                "any of the variables {} could be {}; save it alone, or name it `{}`",
                listed(&variables),
                self.what,
                self.names[0]
            ),
        }
    }
}
