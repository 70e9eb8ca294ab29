//! Where the texts of a figure land, by the outlines of the font that they are drawn in.

use resvg::usvg::{Group, Node, Options, Rect, Tree};

use crate::support::*;

fn texts(group: &Group) -> Vec<(String, Rect)> {
    let of_node = |node: &Node| match node {
        Node::Group(inner) => texts(inner),
        Node::Text(text) => {
            let outline = text.flattened().bounding_box().transform(text.abs_transform()).unwrap();
            vec![(text.chunks().iter().map(|chunk| chunk.text()).collect(), outline)]
        }
        _ => Vec::new(),
    };
    group.children().iter().flat_map(of_node).collect()
}

fn assert_clear(shell: &Shell, command: &str) -> String {
    let finished = shell.sh(&format!("rm -f figure.svg; treecode {command} -o figure.svg"));
    assert!(finished.status < 2, "{}", finished.err);
    let svg = shell.read("figure.svg");
    let mut options = Options::default();
    options.fontdb_mut().load_font_data(dejavu::sans::regular().to_vec());
    let tree = Tree::from_str(&svg, &options).unwrap();
    let all = texts(tree.root());
    assert!(all.len() > 8, "{command}");
    for (k, (text, own)) in all.iter().enumerate() {
        let is_inside = own.left() >= 0.0
            && own.top() >= 0.0
            && own.right() <= tree.size().width()
            && own.bottom() <= tree.size().height();
        assert!(is_inside, "{command}: `{text}` leaves the page");
        for (other, place) in &all[..k] {
            assert!(own.intersect(place).is_none(), "{command}: `{text}` touches `{other}`");
        }
    }
    svg
}

#[test]
fn no_label_touches_another_with_one_four_or_eight_families() {
    let shell = Shell::new();
    let all = ["newton", "cyclotomic", "sunflower", "weyl", "weyl-path", "chaos", "harmonic", "harmonic-gaussian"];
    for families in [1, 4, 8].map(|count| all[..count].join(",")) {
        for command in [
            "compare -n 12 --rate 0.1:0.2:0.5 --trials 2 --decoder l1,window",
            "compare -n 8,10,12 --rate 0.1:0.2:0.5 --trials 2 --decoder l1",
            "threshold -n 8 --trials 10 --width 0.5 --bits 4,8 --decoder window",
            "rip -n 16 --size 4 --trials 100",
            "rip -n 16 --size 2,4 --trials 100",
            "matrix --summary -n 8,128",
            "matrix --summary -n 8",
            "precision -n 8,12 --errors 1 --pattern head --trials 3 --vary symbols,matrix",
        ] {
            assert_clear(&shell, &format!("{command} --family {families}"));
        }
    }
    assert_clear(&shell, &format!("compare --family newton -n 8 --errors 1,2 --trials 2 --label {}", "W".repeat(90)));
    assert_clear(&shell, "matrix --family weyl -n 3");
    assert_clear(&shell, "matrix --family sunflower -n 40 --system");
}

#[test]
fn the_sweep_chooses_the_chart_and_the_scale_unless_they_are_named() {
    let shell = Shell::new();
    let sweep = "compare --family newton -n 8,12,16 --rate 0.1:0.2:0.7 --trials 4 --decoder window";
    assert!(assert_clear(&shell, sweep).contains("Success over length and damage"));
    let curves = assert_clear(&shell, &format!("{sweep} --chart curves"));
    assert!(curves.contains("chance of a wrong first half") && !curves.contains("An arrow"));
    assert!(assert_clear(&shell, &format!("{sweep} --chart curves --scale log")).contains("An arrow"));
    assert!(shell.sh(&format!("treecode {sweep} --chart histogram")).err.contains("give no --chart histogram"));
    let unequal = assert_clear(&shell, "compare --family sunflower -n 8 --errors 1,2 --trials 2 --decoder l1,window");
    assert!(unequal.contains("unequal bits"));
}
