//! The part of SVG that can only draw. Whatever is not listed here never reaches the page.

const ELEMENTS: &str = "circle clipPath defs desc ellipse g line linearGradient marker path polygon \
    polyline radialGradient rect stop svg text title tspan";

const ATTRIBUTES: &str = "clip-path clip-rule clipPathUnits color cx cy d display dominant-baseline \
    dx dy fill fill-opacity fill-rule font-family font-size font-style font-weight fx fy \
    gradientTransform gradientUnits height href id letter-spacing marker-end marker-mid \
    marker-start markerHeight markerUnits markerWidth offset opacity orient paint-order pathLength \
    points preserveAspectRatio r refX refY rx ry spreadMethod stop-color stop-opacity stroke \
    stroke-dasharray stroke-dashoffset stroke-linecap stroke-linejoin stroke-miterlimit \
    stroke-opacity stroke-width text-anchor transform vector-effect viewBox visibility width x x1 \
    x2 y y1 y2";

const FUNCTIONS: &str = "hsl hsla matrix rgb rgba rotate scale skewX skewY translate var";

fn has(list: &str, name: &str) -> bool {
    list.split(' ').any(|it| it == name)
}

pub fn check_element(name: &str) -> Result<(), String> {
    let cure = match name {
        _ if has(ELEMENTS, name) => return Ok(()),
        "style" => "give the shapes attributes such as `fill` instead",
        "use" => "put a copy of the shape in its place",
        "image" => "draw it with shapes",
        _ => "remove it",
    };
    Err(format!("a picture cannot have <{name}>; {cure}"))
}

/// Whether to keep an attribute. Drawing programs add many that change nothing here.
pub fn keeps(name: &str, value: &str) -> Result<bool, String> {
    if name.to_lowercase().starts_with("on") {
        return Err(format!("a picture cannot run script; remove `{name}`"));
    }
    if !has(ATTRIBUTES, name) {
        return Ok(false);
    }
    let is_harmless = |(at, _): (usize, &str)| {
        let function = value[..at].trim_end().rsplit(|it: char| !it.is_alphabetic()).next();
        match function.unwrap_or_default() {
            "url" => value[at + 1..].trim_start_matches(['"', '\'']).starts_with('#'),
            function => has(FUNCTIONS, function),
        }
    };
    // A backslash could spell a function's name in another way.
    let is_local = !value.contains('\\')
        && value.match_indices('(').all(is_harmless)
        && (name != "href" || value.starts_with('#'));
    is_local.then_some(true).ok_or_else(|| {
        format!(
            "`{name}` may refer to nothing outside the picture; use a plain value or `url(#id)`"
        )
    })
}
