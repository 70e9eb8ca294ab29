//! Scales of colour.

use plotters::style::RGBColor;

/// Viridis, and a cycle of even lightness steps that does not rest on red against green.
pub const MAGNITUDE_COLOURS: [(u8, u8, u8); 5] =
    [(68, 1, 84), (59, 82, 139), (33, 145, 140), (94, 201, 98), (253, 231, 37)];
pub const PHASE_COLOURS: [(u8, u8, u8); 5] =
    [(40, 30, 60), (0, 114, 178), (225, 220, 225), (230, 159, 0), (40, 30, 60)];

pub fn shade(colours: &[(u8, u8, u8); 5], share: f64) -> RGBColor {
    let place = share.clamp(0.0, 1.0) * 3.9999;
    let (from, to) = (colours[place as usize], colours[place as usize + 1]);
    let mix = |from: u8, to: u8| (f64::from(from) + place.fract() * (f64::from(to) - f64::from(from))) as u8;
    RGBColor(mix(from.0, to.0), mix(from.1, to.1), mix(from.2, to.2))
}

pub fn magnitude_colour(share: f64) -> RGBColor {
    shade(&MAGNITUDE_COLOURS, share)
}
