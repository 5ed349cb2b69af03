/// Declares methods that each give a value with one field changed.
///
/// ```
/// #[derive(Default)]
/// pub struct Pen {
///     pub width: f64,
/// }
///
/// impl Pen {
///     polysect_geometry::setters! { with_width, width: f64; }
/// }
/// assert_eq!(Pen::default().with_width(2.0).width, 2.0);
/// ```
#[macro_export]
macro_rules! setters {
    ($($setter:ident, $field:ident: $type:ty;)*) => {$(
        #[doc = concat!("Sets [`", stringify!($field), "`](Self::", stringify!($field), ").")]
        #[must_use]
        pub fn $setter(self, $field: $type) -> Self {
            Self { $field: $field.into(), ..self }
        }
    )*};
}
