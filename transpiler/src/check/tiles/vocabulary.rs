//! The words of StyleCode that the page draws, and those of a tile's head.

#[derive(Debug, Clone, Copy)]
pub(super) enum Takes {
    Text,
    Colour,
    Place,
    Digits,
    Fraction,
    AxisEnd,
    OneOf(&'static [&'static str]),
}

const BOOLEAN: Takes = Takes::OneOf(&["true", "false"]);

pub(super) const PROPERTIES: &[(&str, Takes)] = &[
    ("as", Takes::Text),
    ("tileColor", Takes::Colour),
    ("color", Takes::Colour),
    ("backgroundColor", Takes::Colour),
    ("cellBackground", Takes::Colour),
    ("textColor", Takes::Colour),
    ("textBold", BOOLEAN),
    ("textItalic", BOOLEAN),
    ("textAlign", Takes::OneOf(&["left", "center", "right"])),
    ("unit", Takes::Text),
    ("unitPosition", Takes::OneOf(&["left", "right"])),
    ("precision", Takes::Digits),
    ("minPrecision", Takes::Digits),
    ("tilePlacement", Takes::Place),
    ("href", Takes::Text),
    ("seriesType", Takes::OneOf(&["line", "bar", "stack", "area", "background"])),
    ("seriesStack", Takes::Text),
    ("seriesOpacity", Takes::Fraction),
    ("seriesLegend", Takes::OneOf(&["hidden"])),
    ("legendPosition", Takes::OneOf(&["left", "right", "top", "bottom", "none"])),
    ("axisMin", Takes::AxisEnd),
    ("axisMax", Takes::AxisEnd),
    ("tileTab", Takes::Text),
    ("formAccess", Takes::OneOf(&["hidden"])),
    ("labelIcon", Takes::Text),
];

pub(super) const PARTS: &[&str] = &[
    "title", "legend", "column", "entry", "series", "header", "name", "value", "haxis", "vaxis", "left",
    "right",
];

impl Takes {
    /// If the value makes no sense, what would. The empty text stands for the default.
    pub fn objection(self, value: &str) -> Option<String> {
        let value = value.to_ascii_lowercase();
        let number = match value.strip_suffix('%') {
            Some(percent) => percent.parse::<f64>().ok().map(|percent| percent / 100.0),
            None => value.parse().ok(),
        };
        let (fits, wanted) = match self {
            Takes::Text => return None,
            Takes::Colour => (
                is_colour_name(&value)
                    || value.strip_prefix('#').is_some_and(|digits| is_hex(digits, &[3, 4, 6, 8])),
                "a CSS colour name or a colour such as `#2e8b57`".to_owned(),
            ),
            Takes::Place => (is_place(&value), "a place such as `a1d4`".to_owned()),
            Takes::Digits => {
                (value.parse().is_ok_and(|digits: u8| digits <= 15), "a whole number from 0 to 15".to_owned())
            }
            Takes::Fraction => (
                number.is_some_and(|number| (0.0..=1.0).contains(&number)),
                "a number from 0 to 1".to_owned(),
            ),
            Takes::AxisEnd => {
                (number.is_some() || value == "min" || value == "max", "a number, `min` or `max`".to_owned())
            }
            Takes::OneOf(words) => (words.contains(&value.as_str()), format!("`{}`", words.join("` or `"))),
        };
        (!fits && !value.is_empty()).then_some(wanted)
    }
}

/// A cell, or two corners, in lower case.
pub(super) fn is_place(word: &str) -> bool {
    let rows: Vec<&str> = word.split(|c: char| c.is_ascii_lowercase()).collect();
    let is_row = |row: &&str| !row.starts_with(['0', '+']) && row.parse().is_ok_and(|row: u16| row <= 999);
    matches!(rows[..], ["", _] | ["", _, _]) && rows[1..].iter().all(is_row)
}

pub(super) fn is_hex(digits: &str, lengths: &[usize]) -> bool {
    lengths.contains(&digits.len()) && digits.bytes().all(|digit| digit.is_ascii_hexdigit())
}

pub(super) fn is_colour_name(word: &str) -> bool {
    colour_names().any(|name| name == word)
}

pub(super) fn colour_names() -> impl Iterator<Item = &'static str> {
    "aliceblue antiquewhite aqua aquamarine azure beige bisque black blanchedalmond blue blueviolet brown \
     burlywood cadetblue chartreuse chocolate coral cornflowerblue cornsilk crimson cyan darkblue darkcyan \
     darkgoldenrod darkgray darkgreen darkgrey darkkhaki darkmagenta darkolivegreen darkorange darkorchid \
     darkred darksalmon darkseagreen darkslateblue darkslategray darkslategrey darkturquoise darkviolet \
     deeppink deepskyblue dimgray dimgrey dodgerblue firebrick floralwhite forestgreen fuchsia gainsboro \
     ghostwhite gold goldenrod gray green greenyellow grey honeydew hotpink indianred indigo ivory khaki \
     lavender lavenderblush lawngreen lemonchiffon lightblue lightcoral lightcyan lightgoldenrodyellow \
     lightgray lightgreen lightgrey lightpink lightsalmon lightseagreen lightskyblue lightslategray \
     lightslategrey lightsteelblue lightyellow lime limegreen linen magenta maroon mediumaquamarine \
     mediumblue mediumorchid mediumpurple mediumseagreen mediumslateblue mediumspringgreen mediumturquoise \
     mediumvioletred midnightblue mintcream mistyrose moccasin navajowhite navy oldlace olive olivedrab \
     orange orangered orchid palegoldenrod palegreen paleturquoise palevioletred papayawhip peachpuff peru \
     pink plum powderblue purple rebeccapurple red rosybrown royalblue saddlebrown salmon sandybrown \
     seagreen seashell sienna silver skyblue slateblue slategray slategrey snow springgreen steelblue tan \
     teal thistle tomato transparent turquoise violet wheat white whitesmoke yellow yellowgreen"
        .split(' ')
}
