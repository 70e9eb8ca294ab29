//! Which figures and fits a group of results gets.

mod bounds;
mod drawn;
mod rates;
mod series;
mod thresholds;

use self::drawn::Drawn;
use super::group::Group;

pub fn of(group: &Group) -> Drawn {
    match group.experiment {
        "rip" => bounds::isometry(group),
        "attack" => bounds::attacks(group),
        "precision" => bounds::precision(group),
        "binary-distance" => bounds::close_pairs(group),
        _ => {
            let mut drawn = Drawn { figures: rates::figures(group), tables: Vec::new() };
            thresholds::add_to(&mut drawn, group);
            drawn
        }
    }
}
