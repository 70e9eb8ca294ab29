use rand::Rng;
use treecode::{Amount, BinaryEncoder, BinaryWord, Channel, Decoder, Ladder, Rational, Source};

use crate::support::*;

fn encoded(bits: &[bool]) -> BinaryWord {
    BinaryWord::encode(&Ladder::for_length(bits.len()).unwrap(), bits).unwrap()
}

fn damaged(bits: &[bool], amount: Amount, seed: u64) -> BinaryWord {
    let mut word = encoded(bits);
    word.corrupt(&Channel::new(amount), seed).unwrap();
    word
}

/// The first four rows were computed by an independent Python script.
#[test]
fn ladders_have_the_known_widths_and_distances() {
    for (power, width, distance) in [(10, 37, (21, 58)), (12, 59, (43, 118)), (16, 69, (21, 58)), (20, 91, (43, 118))] {
        let ladder = Ladder::for_length(1 << power).unwrap();
        assert_eq!((ladder.bits_per_symbol(), ladder.distance()), (width, Rational::from(distance)));
    }
    for n in (0..24).flat_map(|power| [(1 << power) + 1, 2 << power]) {
        let ladder = Ladder::for_length(n).unwrap();
        assert!(ladder.distance() >= Rational::from((1, 3)) && ladder.bits_per_symbol() <= 101, "{ladder:?}");
    }
}

#[test]
fn sampled_pairs_keep_the_distance_on_both_sides_of_every_kind_of_border() {
    for n in [1024, 4096, 8192] {
        let (bits, ladder) = (random_bits(1, n), Ladder::for_length(n).unwrap());
        let word = encoded(&bits);
        let borders = ladder.levels().into_iter().flat_map(|(s, m)| [s, 2 * s, s * m / 2, s * m, 3 * s * m / 2]);
        for split in borders.flat_map(|border| [border - 1, border, border + 1]).chain([0]).filter(|&split| split < n) {
            // One flipped bit; the same bit of every block; of every other block; and a random tail.
            let (block, noise) = (ladder.levels().last().unwrap().0, random_bits(split as u64, n));
            for period in [n, block, 2 * block, 0] {
                let flips = |k: usize| {
                    k == split || (k > split && (k - split).checked_rem(period).map_or(noise[k], |rest| rest == 0))
                };
                let other = encoded(&(0..n).map(|k| bits[k] ^ flips(k)).collect::<Vec<_>>());
                assert_eq!(word.symbols()[..split], other.symbols()[..split]);
                let mut differences = 0;
                for (k, lag) in (split..n).zip(1..) {
                    differences += usize::from(word.symbols()[k] != other.symbols()[k]);
                    assert!(
                        3 * differences >= lag && differences >= ladder.distance_at(lag),
                        "n {n}, split {split}, lag {lag}"
                    );
                }
            }
        }
    }
}

#[test]
fn the_streaming_encoder_ends_with_its_code() {
    let mut encoder = BinaryEncoder::new(&Ladder::for_length(3).unwrap());
    assert_eq!([true, true, false, true].map(|bit| encoder.push(bit).ok()), [Some(1), Some(3), Some(6), None]);
}

#[test]
fn a_file_survives_a_fifth_of_its_symbols_being_wrong() {
    for seed in 0..10 {
        let bits = random_bits(seed, 4096);
        let found = damaged(&bits, Amount::Rate(0.2), seed).decode(Decoder::Window).unwrap();
        let kept = found.trusted_prefix.max(4000);
        assert_eq!(found.bits[..kept], bits[..kept]);
    }
}

#[test]
fn a_burst_needs_the_integer_decoder() {
    for (start, decoder) in
        [0, 64, 130, 333].into_iter().flat_map(|start| [(start, Decoder::Window), (start, Decoder::Polynomial)])
    {
        let bits = random_bits(start as u64, 4096);
        let word = damaged(&bits, Amount::At((start..start + 190).collect()), 1);
        let found = word.decode(decoder.clone()).unwrap();
        assert_eq!((&found.bits, found.trusted_prefix, found.errors.len()), (&bits, 4096, 190));

        // A bit's own copies and its own block end within two blocks of it. Some bit has all of these
        // inside the burst, and up to their end the word cannot tell it from its opposite.
        let lost = (start + 1).next_multiple_of(64) - 1;
        let (mut other, end) = (bits.clone(), lost + 65);
        other[lost] ^= true;
        let (sent, rival) = (encoded(&bits), encoded(&other));
        assert!(
            (0..end).filter(|&k| sent.symbols()[k] != rival.symbols()[k]).all(|k| (start..start + 190).contains(&k))
        );
        let early = BinaryWord::new(word.ladder(), word.symbols()[..end].to_vec()).unwrap();
        assert!(early.decode(decoder).unwrap().trusted_prefix <= lost);
    }
}

#[test]
fn blocks_forged_from_another_input_are_corrected() {
    for n in [4096, 16_384] {
        let bits = random_bits(2, n);
        let (word, forged) = (encoded(&bits), encoded(&random_bits(3, n)));
        let mut symbols = word.symbols().to_vec();
        symbols[300..700].copy_from_slice(&forged.symbols()[300..700]);
        symbols[1500..1700].fill(None);
        let found = BinaryWord::new(word.ladder(), symbols).unwrap().decode(Decoder::Window).unwrap();
        assert_eq!((found.bits, found.trusted_prefix), (bits, n));
    }
}

#[test]
fn every_prefix_decodes_and_trusts_only_what_is_right() {
    let bits = random_bits(4, 5000);
    let (clean, word) = (encoded(&bits), damaged(&bits, Amount::Rate(0.1), 4));
    for received in [0, 1, 31, 32, 33, 64, 511, 513, 1024, 1030, 4999] {
        let decoded = |word: &BinaryWord| {
            BinaryWord::new(word.ladder(), word.symbols()[..received].to_vec())
                .unwrap()
                .decode(Decoder::Window)
                .unwrap()
        };
        let found = decoded(&clean);
        assert_eq!((&found.bits[..], found.trusted_prefix, found.errors), (&bits[..received], received, vec![]));
        let found = decoded(&word);
        assert!(
            found.trusted_prefix + 200 > received && found.bits[..found.trusted_prefix] == bits[..found.trusted_prefix]
        );
    }
}

#[test]
fn no_guess_is_trusted_past_a_nearest_codeword() {
    let (ladder, mut rng) = (Ladder::for_length(8).unwrap(), rng(5));
    let inputs: Vec<Vec<bool>> = (0..256).map(|input| (0..8).map(|k| input >> k & 1 == 1).collect()).collect();
    let codewords: Vec<_> = inputs.iter().map(|bits| encoded(bits)).collect();
    let mut trusted = 0;
    for _ in 0..300 {
        let rivals = [(); 2].map(|()| &codewords[rng.random_range(0..256)]);
        let symbols: Vec<_> =
            (0..8).map(|k| rivals.get(rng.random_range(0..7) / 3).and_then(|rival| rival.symbols()[k])).collect();
        let apart = |codeword: &BinaryWord| (0..8).filter(|&k| codeword.symbols()[k] != symbols[k]).count();
        let least = codewords.iter().map(apart).min().unwrap();
        let word = BinaryWord::new(&ladder, symbols.clone()).unwrap();
        let nearest: Vec<_> = inputs.iter().zip(&codewords).filter(|(_, codeword)| apart(codeword) == least).collect();
        for (bits, codeword) in inputs.iter().zip(&codewords) {
            let guess = word.judge(bits.clone()).unwrap();
            let wrong = |k: usize| symbols[k].is_some() && symbols[k] != codeword.symbols()[k];
            let cost = |k: usize| 2 * usize::from(wrong(k)) + usize::from(symbols[k].is_none());
            let is_doubtful = |&s: &usize| (s..8).map(cost).sum::<usize>() >= ladder.distance_at(8 - s);
            assert_eq!(guess.errors, (0..8).filter(|&k| wrong(k)).collect::<Vec<_>>());
            assert_eq!(guess.trusted_prefix, (0..8).find(is_doubtful).unwrap_or(8));
            assert!(nearest.iter().all(|(near, _)| near.starts_with(&bits[..guess.trusted_prefix])));
            trusted += guess.trusted_prefix;
        }
    }
    assert!(trusted > 300, "a judge that trusts nothing would pass");
}

#[test]
fn a_written_word_reads_back_however_it_was_saved() {
    for seed in 0..20 {
        let mut word = damaged(&random_bits(seed, 1 + 300 * seed as usize), Amount::Rate(0.3), seed);
        let mut channel = Channel::new(Amount::Count(1));
        channel.erase = true;
        word.corrupt(&channel, seed).unwrap();
        let mut bytes = Vec::new();
        word.write(&mut bytes).unwrap();
        let text = String::from_utf8(bytes).unwrap();
        for saved in [text.to_uppercase(), format!("\u{feff}{}", text.replace('\n', " \r\n\r\n")), text] {
            assert_eq!(Source::new("word", saved).binary_word().unwrap().value, word);
        }
    }
}

#[test]
fn the_commands_restore_a_file_and_version_one_keeps_opening() {
    let shell = Shell::new();
    shell.write("text", "Trees remember.\n").ok("treecode binary encode text | cmp - $FIXTURES/binary-v1.hex");
    let script = "treecode corrupt $FIXTURES/binary-v1.hex --at 3,40,41 | treecode binary decode -";
    assert_eq!(shell.ok(script), "Trees remember.\n");
    let report = shell.json(script);
    assert_eq!((count(&report["trusted_prefix"]), count(&report["errors"])), (128, 3));
    assert_eq!(shell.ok("head -n 50 $FIXTURES/binary-v1.hex | treecode binary decode -"), "Trees");
    assert_eq!(shell.json("head -n 12 $FIXTURES/binary-v1.hex | treecode binary decode -")["spare_bits"], "0101010");
    assert_eq!(shell.sh("treecode corrupt $FIXTURES/binary-v1.hex --rate 1 | treecode binary decode -").status, 1);
    for (script, cause) in [
        ("treecode decode $FIXTURES/binary-v1.hex", "binary decode"),
        ("treecode binary decode $FIXTURES/word-v1-newton.csv", "treecode-binary 1"),
        ("treecode corrupt $FIXTURES/binary-v1.hex --errors 1 --part z", "whole symbols"),
        ("treecode corrupt $FIXTURES/binary-v1.hex --errors 1 --family newton", "binary word"),
        ("sed '9s/.*/xyz/' $FIXTURES/binary-v1.hex | treecode binary decode -", "line 9"),
        ("sed 's/32x32/64x64/' $FIXTURES/binary-v1.hex | treecode binary decode -", "line 3"),
        ("sed 's/binary 1/binary 3/' $FIXTURES/binary-v1.hex | treecode binary decode -", "a newer treecode"),
        ("treecode binary encode /dev/null", "at least one bit"),
        ("head -c 3000000 /dev/zero | treecode binary encode -", "would fit"),
    ] {
        shell.refuses(script, cause);
    }
}

#[test]
fn a_plan_sweeps_binary_words() {
    let shell = Shell::new();
    let report = shell
        .write("plan.toml", "[[binary]]\nn = 1024\nrate = [0.1, 1]\ntrials = 5")
        .json("treecode run plan.toml --out results");
    assert_eq!([0, 1].map(|row| count(&report["binary"][row]["first_half"])), [5, 0]);
    let task = report["binary"][0]["task"].as_str().unwrap();
    assert!(
        count(
            &shell.json(&format!("treecode run plan.toml --task {task} --trial 2 | treecode binary decode -"))["trusted_prefix"]
        ) > 512
    );
}
