//! Scales of colour.

type Stops = [(u8, u8, u8); 5];

/// Viridis, and a cycle that does not rest on red against green. Neither comes near white, which is an empty cell.
pub const MAGNITUDE_COLOURS: Stops = [(68, 1, 84), (59, 82, 139), (33, 145, 140), (94, 201, 98), (253, 231, 37)];
pub const PHASE_COLOURS: Stops = [(40, 30, 60), (0, 114, 178), (120, 200, 170), (230, 159, 0), (40, 30, 60)];

/// The palette of Okabe and Ito, which colour-blind readers can tell apart.
pub const CURVE_COLOURS: [&str; 7] = ["#0072b2", "#d55e00", "#009e73", "#000000", "#cc79a7", "#e69f00", "#56b4e9"];
pub const INK: &str = "#000000";
pub const GREY: &str = "#555555";
pub const GRID: &str = "#e2e2e2";
pub const SHADE: &str = "#e4f0e4";
pub const PAPER: &str = "#ffffff";

pub fn shade(colours: &Stops, share: f64) -> String {
    let place = share.clamp(0.0, 1.0) * 3.9999;
    let (from, to) = (colours[place as usize], colours[place as usize + 1]);
    let mix = |from: u8, to: u8| (f64::from(from) + place.fract() * (f64::from(to) - f64::from(from))) as u8;
    format!("#{:02x}{:02x}{:02x}", mix(from.0, to.0), mix(from.1, to.1), mix(from.2, to.2))
}
