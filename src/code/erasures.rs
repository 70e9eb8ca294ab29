//! Which symbols the surviving entries determine.

use rand::RngCore;

use crate::error::Result;
use crate::family::{Code, Side};
use crate::number::echelon::Echelon;
use crate::number::field::Field;
use crate::number::random::stream;

/// The start of the last stretch in which erased symbols always outnumber surviving coefficients, or `n`.
/// With nonzero minors, all symbols before it are determined, and the coefficients from it on can
/// be met whatever their values.
pub fn open_stretch(has_z: &[bool], has_a: &[bool]) -> usize {
    let (mut start, mut deficit) = (0, 0usize);
    for (j, (&has_z, &has_a)) in has_z.iter().zip(has_a).enumerate() {
        deficit = (deficit + usize::from(!has_z)).saturating_sub(usize::from(has_a));
        if deficit == 0 {
            start = j + 1;
        }
    }
    start
}

#[derive(Clone, Debug, Default)]
pub struct Freedom {
    /// The symbols that take more than one value among the messages which fit the surviving entries.
    pub undetermined: Vec<usize>,
    /// Those among them which, once held fixed, determine the rest.
    pub free: Vec<usize>,
}

/// Elimination in the exact image. A real message also satisfies the conjugate of each equation.
/// An unlucky prime can only lower the rank, and so only withhold a symbol.
pub fn freedom(code: &Code, has_z: &[bool], has_a: &[bool], real_message: bool) -> Result<Freedom> {
    let start = if code.distance_warning().is_none() { open_stretch(has_z, has_a) } else { 0 };
    let unknowns: Vec<usize> = (start..has_z.len()).filter(|&i| !has_z[i]).collect();
    if unknowns.is_empty() {
        return Ok(Freedom::default());
    }
    let image = code.standard_image()?;
    let field = image.field;
    let mut matrices = vec![code.image_matrix(&image, Side::Inverse)?];
    if real_message && !code.is_real() {
        matrices.push(code.image_matrix(&code.conjugate_image(&image), Side::Inverse)?);
    }
    let mut equations = Echelon::new(&field);
    let mut unknowns = &unknowns[..];
    for j in (start..has_a.len()).filter(|&j| has_a[j]) {
        let reached = &unknowns[..unknowns.partition_point(|&i| i <= j)];
        for matrix in &matrices {
            if equations.rank() < reached.len() {
                equations.add(reached.iter().map(|&i| matrix.entry(&field, j, i)).collect(), 0);
            }
        }
        // Symbols that are determined take no part in what follows, which keeps the elimination short.
        if equations.rank() == reached.len() {
            unknowns = &unknowns[reached.len()..];
            equations = Echelon::new(&field);
        }
    }
    let mut rng = stream(0, "scatter", 0);
    let determined =
        equations.determined(unknowns.len(), |_| field.add(&field.one(), &field.element(rng.next_u64() >> 4)));
    Ok(Freedom {
        undetermined: unknowns
            .iter()
            .zip(determined)
            .filter(|(_, is_determined)| !is_determined)
            .map(|(&i, _)| i)
            .collect(),
        free: equations.free(unknowns.len()).into_iter().map(|k| unknowns[k]).collect(),
    })
}
