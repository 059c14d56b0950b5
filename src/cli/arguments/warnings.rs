//! gringo's `-W` switches.

use asp_ground::Category;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

/// The names that turn a category on and off.
const CLASSES: [(Category, &str, &str); 5] = [
    (Category::AtomUndefined, "atom-undefined", "no-atom-undefined"),
    (Category::FileIncluded, "file-included", "no-file-included"),
    (Category::OperationUndefined, "operation-undefined", "no-operation-undefined"),
    (Category::GlobalVariable, "global-variable", "no-global-variable"),
    (Category::Other, "other", "no-other"),
];

/// gringo 5.4 has this class for a feature that later versions dropped.
const RETIRED: [&str; 2] = ["variable-unbounded", "no-variable-unbounded"];

#[derive(Clone, Copy, Debug)]
pub struct Switch {
    scope: Scope,
    is_on: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
enum Scope {
    All,
    Only(Category),
    Nothing,
}

impl Switch {
    /// The last switch that concerns a category decides. Without one it is on.
    pub fn allow(switches: &[Switch], category: Category) -> bool {
        let last =
            switches.iter().rfind(|switch| [Scope::All, Scope::Only(category)].contains(&switch.scope));
        last.is_none_or(|switch| switch.is_on)
    }

    pub fn name_of(category: Category) -> &'static str {
        CLASSES.iter().find(|(own, ..)| *own == category).map_or("other", |(_, name, _)| name)
    }
}

pub fn switch() -> impl TypedValueParser<Value = Switch> {
    let names = ["none", "all"].into_iter().chain(CLASSES.iter().flat_map(|&(_, on, off)| [on, off]));
    let retired = RETIRED.map(|name| PossibleValue::new(name).hide(true));
    PossibleValuesParser::new(names.map(PossibleValue::new).chain(retired)).map(|name| {
        match CLASSES.iter().find(|(_, on, off)| name == *on || name == *off) {
            Some(&(category, on, _)) => Switch { scope: Scope::Only(category), is_on: name == on },
            None if RETIRED.contains(&name.as_str()) => Switch { scope: Scope::Nothing, is_on: false },
            None => Switch { scope: Scope::All, is_on: name == "all" },
        }
    })
}
