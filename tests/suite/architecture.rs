//! The layering that docs/architecture.md describes, read from the source itself.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use syn::visit::{self, Visit};

/// Each uses only those before it.
const LAYERS: [&str; 21] = [
    "error",
    "limits",
    "interrupt",
    "progress",
    "parallel",
    "cost",
    "number",
    "family",
    "code",
    "lattice",
    "relaxation",
    "beam",
    "algebraic",
    "decode",
    "analysis",
    "binary",
    "format",
    "figure",
    "experiment",
    "cli",
    "internal",
];

type Name = Vec<String>;
/// For each file, the files that it imports, with the first name that it takes from each.
type Imports = BTreeMap<Name, BTreeSet<(Name, String)>>;

/// The paths in one file, outside its tests.
#[derive(Default)]
struct Mentions {
    used: Vec<Name>,
    /// Passing a name on is no import; whoever takes it imports the file that defines it.
    passed_on: Vec<Name>,
}

fn leaves(tree: &syn::UseTree, stem: &[String]) -> Vec<Name> {
    let longer = |ident: &syn::Ident| [stem, &[ident.to_string()]].concat();
    match tree {
        syn::UseTree::Path(path) => leaves(&path.tree, &longer(&path.ident)),
        syn::UseTree::Group(group) => group.items.iter().flat_map(|item| leaves(item, stem)).collect(),
        syn::UseTree::Name(name) => vec![longer(&name.ident)],
        syn::UseTree::Rename(rename) => vec![longer(&rename.ident)],
        syn::UseTree::Glob(_) => vec![stem.to_vec()],
    }
}

impl Visit<'_> for Mentions {
    fn visit_item_mod(&mut self, item: &syn::ItemMod) {
        if item.ident != "tests" {
            let outside = self.used.len();
            visit::visit_item_mod(self, item);
            // In an inline module, `super` is the file itself.
            self.used[outside..].iter_mut().filter(|path| path[0] == "super").for_each(|path| path[0] = "self".into());
        }
    }

    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        let is_private = matches!(item.vis, syn::Visibility::Inherited);
        if is_private { &mut self.used } else { &mut self.passed_on }.extend(leaves(&item.tree, &[]));
    }

    fn visit_visibility(&mut self, _: &syn::Visibility) {}

    fn visit_path(&mut self, path: &syn::Path) {
        self.used.extend(
            (path.segments.len() > 1).then(|| path.segments.iter().map(|part| part.ident.to_string()).collect()),
        );
        visit::visit_path(self, path);
    }
}

struct Crate(BTreeMap<Name, Mentions>);

impl Crate {
    fn new<'a>(files: impl IntoIterator<Item = (&'a str, &'a str)>) -> Self {
        let parsed = |(path, text): (&str, &str)| {
            let parts = path.trim_end_matches(".rs").split('/').filter(|part| !["mod", "lib"].contains(part));
            let mut mentions = Mentions::default();
            mentions.visit_file(&syn::parse_file(text).unwrap());
            (parts.map(String::from).collect(), mentions)
        };
        Self(files.into_iter().map(parsed).collect())
    }

    /// The file that defines what `path` means in `file`, and the name there. A name of another crate stays in `file`.
    fn resolve(&self, file: &[String], path: &[String]) -> (Name, String) {
        let Some((first, rest)) = path.split_first() else { return (file.to_vec(), String::new()) };
        let child = [file, std::slice::from_ref(first)].concat();
        let passed_on = self.0[file].passed_on.iter().find(|passed| passed.len() > 1 && passed.last() == Some(first));
        match (first.as_str(), passed_on) {
            ("crate", _) => self.resolve(&[], rest),
            ("super", _) => self.resolve(&file[..file.len() - 1], rest),
            ("self", _) => self.resolve(file, rest),
            _ if self.0.contains_key(&child) => self.resolve(&child, rest),
            (_, Some(origin)) => self.resolve(file, origin),
            _ => (file.to_vec(), first.clone()),
        }
    }

    fn imports(&self) -> Imports {
        let of = |file: &Name| {
            let found = self.0[file].used.iter().map(|path| self.resolve(file, path));
            found.filter(|(origin, _)| origin != file && !origin.is_empty()).collect()
        };
        self.0.keys().map(|file| (file.clone(), of(file))).collect()
    }
}

/// What is left once files that import nothing left, or that nothing left imports, are taken away.
fn files_in_circles(imports: &Imports) -> Vec<String> {
    let mut left: BTreeSet<&Name> = imports.keys().collect();
    let uses = |file: &Name, other: &Name| imports[file].iter().any(|(origin, _)| origin == other);
    let is_an_end = |file: &Name, left: &BTreeSet<&Name>| {
        !left.iter().any(|other| uses(file, other)) || !left.iter().any(|other| uses(other, file))
    };
    while let Some(&end) = left.iter().find(|file| is_an_end(file, &left)) {
        left.remove(end);
    }
    left.into_iter().map(|file| file.join("/")).collect()
}

fn upward_imports(imports: &Imports) -> Vec<String> {
    let layer = |file: &Name| LAYERS.iter().position(|layer| *layer == file[0]).expect("a new folder needs a layer");
    let pairs = imports.iter().flat_map(|(file, origins)| origins.iter().map(move |(origin, _)| (file, origin)));
    let upward = pairs.filter(|(file, origin)| layer(origin) > layer(file));
    upward.map(|(file, origin)| format!("{} uses {}", file.join("/"), origin.join("/"))).collect()
}

fn read_files(folder: &Path, prefix: &str, files: &mut Vec<(String, String)>) {
    for entry in std::fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let name = format!("{prefix}{}", entry.file_name().to_str().unwrap());
        match entry.path().is_dir() {
            true => read_files(&entry.path(), &format!("{name}/"), files),
            false => files.push((name, std::fs::read_to_string(entry.path()).unwrap())),
        }
    }
}

fn imports_in(folder: &str) -> Imports {
    let mut files = Vec::new();
    read_files(&Path::new(env!("CARGO_MANIFEST_DIR")).join(folder), "", &mut files);
    Crate::new(files.iter().map(|(path, text)| (path.as_str(), text.as_str()))).imports()
}

#[test]
fn no_files_import_each_other_and_none_imports_upward() {
    let imports = imports_in("src");
    assert_eq!((files_in_circles(&imports), upward_imports(&imports)), (vec![], vec![]));
    assert_eq!(files_in_circles(&imports_in("python/src")), [""; 0]);
}

#[test]
fn only_decode_makes_verdicts() {
    let is_judging = |name: &str| ["judge", "assess", "assess_whole"].contains(&name);
    let judges = imports_in("src").into_iter().filter(|(_, origins)| origins.iter().any(|(_, name)| is_judging(name)));
    assert_eq!(
        judges.map(|(file, _)| file.join("/")).collect::<Vec<_>>(),
        ["decode/judge", "decode/stream", "decode/verdict_cache"]
    );
}

#[test]
fn the_checks_see_a_circle_and_an_upward_import_through_a_re_export() {
    let imports = Crate::new([
        ("lib.rs", "pub use crate::cli::Flag;"),
        ("cli/mod.rs", "pub struct Flag;"),
        ("code/mod.rs", "pub use self::word::Word;"),
        ("code/word.rs", "use super::{channel::Channel}; pub struct Word(crate::Flag);"),
        ("code/channel.rs", "pub struct Channel; fn damage(word: crate::code::Word) {}"),
    ])
    .imports();
    assert_eq!(files_in_circles(&imports), ["code/channel", "code/word"]);
    assert_eq!(upward_imports(&imports), ["code/word uses cli"]);
}
