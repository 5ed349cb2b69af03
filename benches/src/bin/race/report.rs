//! The table and the chart of `docs/performance.md`.

use std::error::Error;

use polysect_benches::WORKLOADS;

use crate::Row;

const DOCS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs");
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
        .map(|(name, seconds)| format!("{name} {}", seconds.map_or_else(|| "fails".to_owned(), time)))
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

/// Rewrites the part of the page that is marked with a name.
pub fn replace(name: &str, new: impl FnOnce(&str) -> String) -> Result<(), Box<dyn Error>> {
    let (path, marks) =
        (format!("{DOCS}/performance.md"), [format!("<!-- {name} -->\n"), format!("<!-- end of {name} -->")]);
    let page = std::fs::read_to_string(&path)?;
    let (before, (old, after)) = page
        .split_once(&marks[0])
        .and_then(|(before, rest)| Some((before, rest.split_once(&marks[1])?)))
        .ok_or("the page has no place for the table")?;
    Ok(std::fs::write(path, [before, &marks[0], &new(old), &marks[1], after].concat())?)
}

/// The lines of workloads that were not raced stay as they are.
pub fn write(rows: &[Row]) -> Result<(), Box<dyn Error>> {
    let info = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let processor = info
        .lines()
        .find_map(|line| line.strip_prefix("model name")?.split_once(": "))
        .map_or(std::env::consts::ARCH, |parts| parts.1);
    let (cores, mut lines) = (std::thread::available_parallelism()?, Vec::from_iter(rows.iter().map(line)));
    replace("race", |old| {
        let known = Vec::from_iter(lines.iter().map(String::as_str).chain(old.lines()));
        let of = |name: &str| known.iter().find(|line| line.starts_with(&format!("| {name} (")));
        lines =
            WORKLOADS.iter().filter_map(|workload| of(workload.name)).map(|&line| line.to_owned()).collect();
        format!("Measured on {cores} cores of {processor}.\n\n{HEADER}\n{}\n", lines.join("\n"))
    })?;
    let bars = lines.iter().filter_map(|line| {
        let cells = Vec::from_iter(line.split('|').map(str::trim));
        Some((*cells.get(1)?, cells.get(5)?.strip_suffix('x')?.parse().ok()?))
    });
    Ok(std::fs::write(format!("{DOCS}/race.svg"), chart(&Vec::from_iter(bars)))?)
}

/// Bars on a logarithmic scale, which go left where a peer is faster.
fn chart(rows: &[(&str, f64)]) -> String {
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
    for (y, &(name, lead)) in (34..).step_by(24).zip(rows).filter(|(_, row)| row.1.is_finite()) {
        let middle = y + 13;
        let (left, right, colour) =
            (x(lead.min(1.0)), x(lead.max(1.0)), if lead >= 1.0 { "#2b7bba" } else { "#c8553d" });
        svg += &format!("<text x=\"10\" y=\"{middle}\">{name}</text>");
        svg += &format!(
            "<rect x=\"{left:.1}\" y=\"{y}\" width=\"{:.1}\" height=\"17\" fill=\"{colour}\"/>",
            right - left
        );
        svg += &format!("<text x=\"{:.1}\" y=\"{middle}\">{}</text>\n", right + 5.0, ratio(lead));
    }
    svg + "</svg>\n"
}
