//! The table and the chart of `docs/performance.md`.

use std::error::Error;

use crate::Row;

const DOCS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs");
/// The table goes between these.
const MARKS: [&str; 2] = ["<!-- race -->\n", "<!-- end of race -->"];
const HEADER: &str = "| Workload | In and out | polysect | Peers | Lead | Threads | Growth in size, time, memory | Bytes each |\n|---|--:|--:|---|--:|--:|--:|--:|";

fn time(seconds: f64) -> String {
    if seconds < 1e-3 { format!("{:.1} µs", seconds * 1e6) } else { format!("{:.1} ms", seconds * 1e3) }
}

/// The fastest peer's time over ours.
fn lead(row: &Row) -> f64 {
    row.peers.iter().filter_map(|peer| peer.1).fold(f64::NAN, f64::min) / row.seconds
}

fn ratio(lead: f64) -> String {
    if lead < 0.1 { format!("{lead:.2}x") } else { format!("{lead:.1}x") }
}

pub fn line(row: &Row) -> String {
    let peers: Vec<_> = row
        .peers
        .iter()
        .map(|(name, seconds)| format!("{name} {}", seconds.map_or_else(|| "disagrees".to_owned(), time)))
        .collect();
    let [size, seconds, memory] = row.tenth;
    let scaling = if size < row.size {
        format!(
            "{:.1}x | {:.0}x, {:.0}x, {:.0}x | {:.0}",
            row.one_thread / row.seconds,
            row.size / size,
            row.seconds / seconds,
            row.memory / memory,
            row.memory / row.size
        )
    } else {
        "| |".to_owned()
    };
    format!(
        "| {} ({}D) | {} | {} | {} | {} | {scaling} |",
        row.name,
        row.dimension,
        row.size,
        time(row.seconds),
        peers.join(", "),
        ratio(lead(row))
    )
}

pub fn write(rows: &[Row]) -> Result<(), Box<dyn Error>> {
    let page = std::fs::read_to_string(format!("{DOCS}/performance.md"))?;
    let (before, after) = page
        .split_once(MARKS[0])
        .and_then(|(before, rest)| Some((before, rest.split_once(MARKS[1])?.1)))
        .ok_or("the page has no place for the table")?;
    let info = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let processor = info
        .lines()
        .find_map(|line| line.strip_prefix("model name")?.split_once(": "))
        .map_or(std::env::consts::ARCH, |parts| parts.1);
    let (cores, lines) =
        (std::thread::available_parallelism()?, rows.iter().map(line).collect::<Vec<_>>().join("\n"));
    let table = format!("Measured on {cores} cores of {processor}.\n\n{HEADER}\n{lines}\n");
    std::fs::write(format!("{DOCS}/performance.md"), [before, MARKS[0], &table, MARKS[1], after].concat())?;
    Ok(std::fs::write(format!("{DOCS}/race.svg"), chart(rows))?)
}

/// Bars on a logarithmic scale, which go left where a peer is faster.
fn chart(rows: &[Row]) -> String {
    let (x, height) =
        (|lead: f64| 270.0 + 100.0 * lead.clamp(0.1, 100.0).log10() * 1.5, 24 * rows.len() + 56);
    let mut svg = format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="640" height="{height}" font-family="sans-serif" font-size="13">
<rect width="640" height="{height}" fill="#fff"/>
<text x="10" y="20">The fastest peer's time over polysect's</text>
"##
    );
    for tick in [0.1, 1.0, 10.0, 100.0] {
        let (x, y) = (x(tick), height - 8);
        svg += &format!(
            "<path d=\"M{x:.0} 30V{}\" stroke=\"#bbb\"/><text x=\"{x:.0}\" y=\"{y}\" text-anchor=\"middle\">{tick}x</text>\n",
            y - 14
        );
    }
    for (y, row) in (34..).step_by(24).zip(rows).filter(|(_, row)| lead(row).is_finite()) {
        let (lead, middle) = (lead(row), y + 13);
        let (left, right, colour) =
            (x(lead.min(1.0)), x(lead.max(1.0)), if lead >= 1.0 { "#2b7bba" } else { "#c8553d" });
        svg += &format!("<text x=\"10\" y=\"{middle}\">{} ({}D)</text>", row.name, row.dimension);
        svg += &format!(
            "<rect x=\"{left:.1}\" y=\"{y}\" width=\"{:.1}\" height=\"17\" fill=\"{colour}\"/>",
            right - left
        );
        svg += &format!("<text x=\"{:.1}\" y=\"{middle}\">{}</text>\n", right + 5.0, ratio(lead));
    }
    svg + "</svg>\n"
}
