//! A choice is an enum. Files spell its variants, and shaders name them as `Enum_Variant`.

use strum::{VariantArray, VariantNames};

/// Any enum that derives strum's `VariantArray` and `VariantNames`. Its first variant is the
/// default.
pub trait Choice: Copy + PartialEq + VariantArray + VariantNames {
    fn all() -> &'static [Self] {
        <Self as VariantArray>::VARIANTS
    }

    fn names() -> Names {
        Names { of: type_name::<Self>(), names: <Self as VariantNames>::VARIANTS }
    }

    fn name(self) -> &'static str {
        Self::names().names[Self::all().iter().take_while(|each| **each != self).count()]
    }

    fn named(name: &str) -> Option<Self> {
        Self::all().iter().copied().find(|each| crate::names::same_keyword(each.name(), name))
    }
}

impl<T: Copy + PartialEq + VariantArray + VariantNames> Choice for T {}

/// An enum's variants, or a struct's fields, in order.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Names {
    /// The name of the enum or the struct.
    pub of: &'static str,
    pub names: &'static [&'static str],
}

fn type_name<T>() -> &'static str {
    let path = std::any::type_name::<T>();
    path.rsplit_once("::").map_or(path, |(_, name)| name)
}
