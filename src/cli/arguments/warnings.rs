//! gringo's `-W` switches.

use asp_ground::Category;
use clap::builder::{PossibleValuesParser, TypedValueParser};

/// The names that turn a category on and off.
const CLASSES: [(Category, &str, &str); 5] = [
    (Category::AtomUndefined, "atom-undefined", "no-atom-undefined"),
    (Category::FileIncluded, "file-included", "no-file-included"),
    (Category::OperationUndefined, "operation-undefined", "no-operation-undefined"),
    (Category::GlobalVariable, "global-variable", "no-global-variable"),
    (Category::Other, "other", "no-other"),
];

#[derive(Clone, Copy, Debug)]
pub struct Switch {
    /// `None` for all of them.
    category: Option<Category>,
    is_on: bool,
}

impl Switch {
    /// The last switch that concerns a category decides. Without one it is on.
    pub fn allow(switches: &[Switch], category: Category) -> bool {
        let last = switches.iter().rfind(|switch| switch.category.is_none_or(|own| own == category));
        last.is_none_or(|switch| switch.is_on)
    }

    pub fn name_of(category: Category) -> &'static str {
        CLASSES.iter().find(|(own, ..)| *own == category).map_or("other", |(_, name, _)| name)
    }
}

pub fn switch() -> impl TypedValueParser<Value = Switch> {
    let names = ["none", "all"].into_iter().chain(CLASSES.iter().flat_map(|&(_, on, off)| [on, off]));
    PossibleValuesParser::new(names).map(|name| {
        match CLASSES.iter().find(|(_, on, off)| name == *on || name == *off) {
            Some(&(category, on, _)) => Switch { category: Some(category), is_on: name == on },
            None => Switch { category: None, is_on: name == "all" },
        }
    })
}
