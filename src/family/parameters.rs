//! A family as named text values: the common form of flags, word headers and plans.

use std::collections::BTreeMap;

use rug::Integer;

use super::{Code, CustomMatrix, Family, Root};
use crate::error::{Error, Result, quoted, refuse};
use crate::number::decimal::exact_text;
use crate::number::literal::parse_exact;

/// Each family, with the options that it takes.
const FAMILIES: [(&str, &[&str]); 8] = [
    ("newton", &[]),
    ("cyclotomic", &["prime", "root"]),
    ("sunflower", &["theta"]),
    ("weyl", &["theta"]),
    ("weyl-path", &["theta"]),
    ("q-binomial", &["q"]),
    ("gaussian", &["matrix-seed", "depth"]),
    ("matrix", &[]),
];

#[derive(Clone, Debug, Default)]
pub struct Parameters {
    pub values: BTreeMap<&'static str, String>,
    pub matrix: Option<CustomMatrix>,
}

impl Parameters {
    pub const KEYS: [&'static str; 7] = ["family", "theta", "prime", "root", "q", "matrix-seed", "depth"];

    pub fn of(family: &Family) -> Self {
        let mut values = BTreeMap::from([("family", family.name().to_string())]);
        let mut matrix = None;
        match family {
            Family::Newton => {}
            Family::Cyclotomic { prime, root } => {
                values.extend(prime.as_ref().map(|prime| ("prime", prime.to_string())));
                values.insert("root", if let Root::Index(index) = root { index.to_string() } else { "golden".into() });
            }
            Family::Sunflower(theta) | Family::Weyl(theta) | Family::WeylPath(theta) => {
                values.extend([("theta", theta.to_string())])
            }
            Family::QBinomial(q) => values.extend([("q", exact_text(q))]),
            Family::Gaussian { seed, depth } => {
                values.insert("matrix-seed", seed.to_string());
                values.extend(depth.map(|depth| ("depth", depth.to_string())));
            }
            Family::Custom(given) => matrix = Some(given.clone()),
        }
        Self { values, matrix }
    }

    /// `name key=value …`.
    #[cfg(test)]
    pub fn from_words(text: &str) -> Self {
        let pair = |word: &str| {
            let (key, value) = word.split_once('=').unwrap_or(("family", word));
            (Self::KEYS.into_iter().find(|known| *known == key).unwrap(), value.to_string())
        };
        Self { values: text.split(' ').map(pair).collect(), matrix: None }
    }

    /// The family first, then its options.
    pub fn pairs(&self) -> impl Iterator<Item = (&'static str, &str)> {
        Self::KEYS.into_iter().filter_map(|key| Some((key, self.values.get(key)?.as_str())))
    }

    /// Such as `sunflower (theta golden)`.
    pub fn label(&self) -> String {
        let options: Vec<_> =
            self.pairs().filter(|pair| pair.0 != "family").map(|(key, value)| format!("{key} {value}")).collect();
        let name = self.values.get("family").map_or("matrix", String::as_str);
        if options.is_empty() { name.into() } else { format!("{name} ({})", options.join(", ")) }
    }

    pub fn family(&self) -> Result<Family> {
        let name = match (self.values.get("family"), &self.matrix) {
            (Some(name), _) => name.to_lowercase(),
            (None, Some(_)) => "matrix".into(),
            (None, None) => refuse!("no code is named: give --family or --matrix"),
        };
        let Some((_, options)) = FAMILIES.iter().find(|family| family.0 == name) else {
            let names: Vec<_> = FAMILIES[..FAMILIES.len() - 1].iter().map(|family| family.0).collect();
            refuse!("there is no family {}; the families are {}", quoted(&name), names.join(", "));
        };
        if let Some(key) = self.values.keys().find(|key| **key != "family" && !options.contains(key)) {
            refuse!("{key} does not apply to the family {name}");
        }
        if self.matrix.is_some() && name != "matrix" {
            refuse!("both a matrix and the family {name} are given; choose one");
        }
        let theta = || self.values.get("theta").map_or(Ok(Default::default()), |text| text.parse());
        Ok(match name.as_str() {
            "newton" => Family::Newton,
            "cyclotomic" => Family::Cyclotomic { prime: self.number("prime")?, root: self.root()? },
            "sunflower" => Family::Sunflower(theta()?),
            "weyl" => Family::Weyl(theta()?),
            "weyl-path" => Family::WeylPath(theta()?),
            "q-binomial" => {
                let Some(q) = self.values.get("q") else {
                    refuse!("the family q-binomial needs --q, such as 2, 1/2 or 0.6+0.8i")
                };
                Family::QBinomial(parse_exact(q).map_err(|cause| Error::Invalid(format!("q: {cause}")))?)
            }
            "gaussian" => {
                Family::Gaussian { seed: self.number("matrix-seed")?.unwrap_or(0), depth: self.number("depth")? }
            }
            _ => Family::Custom(
                self.matrix.clone().ok_or(Error::Invalid("the code is a user's matrix: give --matrix".into()))?,
            ),
        })
    }

    fn root(&self) -> Result<Root> {
        if self.values.get("root").is_some_and(|root| root.eq_ignore_ascii_case("golden")) {
            return Ok(Root::Golden);
        }
        Ok(Root::Index(self.number("root")?.unwrap_or(Integer::from(1))))
    }

    fn number<T: std::str::FromStr>(&self, key: &str) -> Result<Option<T>> {
        let malformed = |text| Error::Invalid(format!("{key} {} is not a whole number in range", quoted(text)));
        self.values.get(key).map(|text| text.parse().map_err(|_| malformed(text))).transpose()
    }

    /// The code that a header names, completed by flags. A flag that would change it is an error.
    pub fn code_with_flags(&self, flags: &Self, n: usize) -> Result<Code> {
        let overlay = |under: &Self, over: &Self| Self {
            values: under.values.clone().into_iter().chain(over.values.clone()).collect(),
            matrix: over.matrix.clone().or(under.matrix.clone()),
        };
        let contradiction =
            |what: String| Error::Invalid(format!("{what} contradicts the header, which names {}", self.label()));
        if let (Some(named), Some(asked)) = (self.values.get("family"), flags.values.get("family"))
            && !named.eq_ignore_ascii_case(asked)
        {
            return Err(contradiction(format!("--family {asked}")));
        }
        let agreed = overlay(flags, self);
        let code = Code::new(agreed.family()?, n)?;
        let changes = |change: Self| {
            Ok::<_, Error>(super::construction::resolve(overlay(&agreed, &change).family()?, n)? != *code.family())
        };
        for (key, value) in flags.pairs() {
            if changes(Self { values: [(key, value.into())].into(), matrix: None })? {
                return Err(contradiction(format!("--{key} {value}")));
            }
        }
        if flags.matrix.is_some() && changes(Self { matrix: flags.matrix.clone(), ..Self::default() })? {
            return Err(contradiction("--matrix".into()));
        }
        Ok(code)
    }
}
