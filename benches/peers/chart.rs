//! The bar chart in the README.

use std::fmt::Write;

/// An input's name, and each scanner's name and megabytes a second. lexbuild comes first.
pub type Group = (String, Vec<(String, f64)>);

pub fn svg(groups: &[Group]) -> String {
    const ROW: f64 = 17.0;
    let fastest = groups.iter().flat_map(|group| &group.1).map(|bar| bar.1).fold(1.0, f64::max);
    let (mut body, mut y) = (String::new(), 44.0);
    for (input, bars) in groups {
        let mut line = |text: String| writeln!(body, "{text}").expect("a string grows");
        line(format!(r#"<text x="12" y="{}" font-weight="bold">{input}</text>"#, y + 12.0));
        for (index, (scanner, speed)) in bars.iter().enumerate() {
            let (width, fill) = (speed / fastest * 400.0, if index == 0 { "#1f6feb" } else { "#afb8c1" });
            line(format!(r#"<text x="262" y="{}" text-anchor="end">{scanner}</text>"#, y + 12.0));
            line(format!(r#"<rect x="270" y="{}" width="{width:.0}" height="13" fill="{fill}"/>"#, y + 1.0));
            line(format!(r#"<text x="{:.0}" y="{}">{speed:.0}</text>"#, width + 276.0, y + 12.0));
            y += ROW;
        }
        y += ROW / 2.0;
    }
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="720" height="{y}" font-family="sans-serif" font-size="12" fill="#1f2328">
<rect width="100%" height="100%" fill="#fff"/>
<text x="12" y="24" font-size="14">Megabytes scanned in a second, on one thread, with the text in memory</text>
{body}</svg>
"##
    )
}
