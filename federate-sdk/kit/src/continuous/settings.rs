//! What a model chooses about its integration.

/// How differential equations are integrated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Starts as `NonStiff` after each restart, and turns `Stiff` if stability limits the steps and
    /// there are at most 500 variables.
    #[default]
    Automatic,
    /// Tsitouras's explicit Runge-Kutta method of order 5.
    NonStiff,
    /// Backward differentiation formulas of orders 1 to 5.
    Stiff,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Settings {
    pub method: Method,
    pub relative: f64,
    pub absolute: f64,
    pub max_step: Option<f64>,
}
