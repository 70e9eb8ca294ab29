//! A user's decoder in the library. These tests also run without the default features.

use treecode::{
    Amount, Channel, Code, CodeSettings, CompareSettings, Complex64, Decode, DecodeOptions, Decoder, DecodingSettings,
    Family, Integer, L1Options, MatrixForm, OwnParts, Plan, Proposals, Rational, ReadOptions, Request, Result, Shard,
    Source, StreamDecoder, StreamEncoder, StreamOptions, SweepSettings, Theta, Trials, Word,
};

struct Named<F>(&'static str, F);

impl<F: Fn(&Request) -> Result<Proposals> + Send + Sync + 'static> Decode for Named<F> {
    fn name(&self) -> &str {
        self.0
    }

    fn propose(&self, request: &Request) -> Result<Proposals> {
        self.1(request)
    }
}

fn as_received(request: &Request) -> Result<Proposals> {
    Ok(Proposals::of_reals(request.word().pairs().iter().map(|pair| pair.z.clone())))
}

fn by_l1(request: &Request) -> Result<Proposals> {
    Decoder::L1.propose(request)
}

fn harmonic(n: usize) -> Code {
    Code::new(Family::harmonic(Theta::golden(), 1), n).unwrap()
}

fn damaged(positions: Vec<usize>) -> (Vec<Integer>, Word) {
    Trials::new(&harmonic(24), Channel::new(Amount::At(positions)), 1).word(0).unwrap()
}

#[test]
fn a_users_answer_is_judged_like_ours() {
    let (message, word) = damaged(vec![2, 5]);
    let sent = message.clone();
    let near = move |_: &Request| Ok(Proposals::of_doubles(sent.iter().map(|symbol| symbol.to_f64() + 0.4)));
    let options =
        DecodeOptions::default().with_decoder(Named("received", as_received)).with_decoder(Named("near", near));
    let decoding = treecode::decode(&word, &options).unwrap();
    let [received, near] = decoding.runs() else { panic!("two runs") };
    assert_eq!((received.decoder.name(), received.verdict.trusted_prefix), ("received", 0));
    assert_eq!((&near.verdict.judged_message, near.verdict.trusted_prefix), (&message, 24));
    assert_eq!(decoding.best().decoder.name(), "near");
}

#[test]
fn a_bad_answer_or_name_is_an_error_that_names_the_decoder() {
    let word = damaged(vec![]).1;
    let refusal = |options: DecodeOptions| treecode::decode(&word, &options).unwrap_err().to_string();
    let one = |name| DecodeOptions::default().with_decoder(Named(name, as_received));
    let short = Named("short", |_: &Request| Ok(Proposals::of_doubles([1.0])));
    assert_eq!(
        refusal(DecodeOptions::default().with_decoder(short)),
        "the decoder `short` gave 1 symbols for a word of 24 positions"
    );
    let silent = Named("silent", |_: &Request| Ok(Proposals::default()));
    assert!(refusal(DecodeOptions::default().with_decoder(silent)).contains("`silent` proposed no message"));
    assert!(refusal(one("l1")).contains("`l1` belongs to") && refusal(one("both")).contains("`both` belongs to"));
    assert!(refusal(one("a\nb")).contains("one line"));
    assert!(refusal(one("twin").with_decoder(Named("twin", by_l1))).contains("two decoders are named `twin`"));
}

#[test]
fn a_real_message_is_not_rounded() {
    let message = [(1, 3), (-5, 2), (7, 8)].map(Rational::from);
    let word = treecode::encode_real(&harmonic(3), &message, 64).unwrap();
    let found = treecode::decode_real(&word, Named("received", as_received), &L1Options::default()).unwrap();
    assert!(
        found
            .message
            .iter()
            .zip(&message)
            .all(|(found, sent)| (found.as_ref().unwrap().to_f64() - sent.to_f64()).abs() < 1e-11)
    );
    assert_eq!((found.positions_agreeing(), found.decoder.name()), (3, "received"));
}

#[test]
fn a_comparison_and_a_plan_give_a_users_decoder_the_same_words() {
    let decoding = DecodingSettings::default()
        .with_decoder(Named("mine", by_l1))
        .with_decoder(Decoder::L1)
        .with_decoder(Named("../received", as_received));
    let code = CodeSettings::default().with_family("harmonic".into());
    let sweep = SweepSettings::default().with_code(code).with_n(vec![16]).with_errors(vec![5]).with_trials(12);
    let folder = tempfile::tempdir().unwrap();
    let settings = CompareSettings::default().with_keep_failures(folder.path().join("kept"));
    let rows = settings.with_sweep(sweep.with_decoding(decoding)).run(&()).unwrap();
    assert_eq!(Vec::from_iter(rows.iter().map(|row| &*row.decoder_name)), ["mine", "l1", "../received"]);
    assert!(rows[0].tally == rows[1].tally && (1..12).contains(&rows[1].tally.first_half) && rows[2].tally.whole == 0);
    let failures: usize = rows.iter().map(|row| 12 - row.tally.first_half).sum();
    assert_eq!(std::fs::read_dir(folder.path().join("kept")).unwrap().count(), failures);

    let text = "[[compare]]\nfamily = 'harmonic'\nn = 16\nerrors = 5\ntrials = 12\ndecoder = 'mine'";
    let own = OwnParts::default().with_decoder(Named("mine", by_l1));
    let plan = Plan::parse(text, folder.path(), &own, &()).unwrap();
    assert_eq!(plan.run(folder.path(), "1/2".parse().unwrap(), &()).unwrap().missing_trials(), 6);
    let report = plan.run(folder.path(), Shard::WHOLE, &()).unwrap();
    let row = report.rows().next().unwrap();
    assert_eq!(row.tally, rows[1].tally);
    assert_eq!(row.setting("decoder"), "mine");
    assert!(
        Plan::parse(text, folder.path(), &OwnParts::default(), &())
            .err()
            .unwrap()
            .to_string()
            .contains("there is no decoder `mine`")
    );
    assert_eq!(
        report.write(folder.path(), true).unwrap().iter().any(|name| name.ends_with(".png")),
        cfg!(feature = "figures")
    );
}

#[test]
fn the_operator_multiplies_as_the_matrix_does() {
    let x: Vec<Complex64> = (0..20).map(|k| Complex64::new(f64::from(k * k % 7), f64::from(k % 3))).collect();
    for name in ["harmonic", "chaos", "sunflower", "newton", "weyl", "harmonic-gaussian"] {
        let code = Code::new(Family::named(name, &[]).unwrap(), 20).unwrap();
        let (matrix, operator) = (code.matrix(MatrixForm::Inverse).unwrap(), code.operator().unwrap());
        for (matrix, found) in [(matrix.adjoint(), operator.adjoint_times(&x)), (matrix, operator.times(&x))] {
            let expected = &matrix * nalgebra::DVector::from_vec(x.clone());
            assert!((nalgebra::DVector::from_vec(found.unwrap()) - expected).norm() < 1e-12 * matrix.norm(), "{name}");
        }
        assert!(operator.times(&x[1..]).is_err());
    }
}

#[test]
fn the_exact_image_is_the_matrix_modulo_its_prime_and_shows_the_damage() {
    let image = Code::new(Family::Newton, 6).unwrap().exact_image().unwrap();
    assert_eq!(
        [(5, 3), (5, 2), (2, 5), (6, 0)].map(|(j, i)| image.entry(j, i)),
        [Some(10), Some(image.modulus() - 10), Some(0), None]
    );
    let (message, word) = damaged(vec![4, 9]);
    let (image, residues) = word.exact_image().unwrap().unwrap();
    let own = image.times(&message).unwrap();
    assert_eq!(Vec::from_iter((0..24).filter(|&j| residues[j] != Some(own[j]))), [4, 9]);
}

#[test]
fn typed_families_are_the_named_ones() {
    let typed = Family::harmonic("sqrt(2)-1".parse().unwrap(), (3, 2));
    let named = Family::named("Harmonic", &[("theta", "-1+sqrt(2)"), ("gain", "1.5")]).unwrap();
    assert_eq!(Code::new(typed, 8).unwrap(), Code::new(named, 8).unwrap());
}

#[test]
fn a_workbook_needs_its_feature() {
    let mut archive = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
    archive.start_file("xl/workbook.xml", zip::write::SimpleFileOptions::default()).unwrap();
    let refusal =
        Source::new("book", archive.finish().unwrap().into_inner()).message(&ReadOptions::default()).unwrap_err();
    assert_eq!(refusal.to_string().contains("the feature `spreadsheets`"), !cfg!(feature = "spreadsheets"));
}

/// The function sees a word that it could not decode unless its code were the block and the settled symbols gone.
#[test]
fn a_users_decoder_serves_a_stream() {
    for name in ["harmonic", "sunflower", "newton", "harmonic-gaussian"] {
        let family = Family::named(name, &[]).unwrap();
        let mut encoder = StreamEncoder::new(&family, None, 64).unwrap();
        let mine = Named("mine", |request: &Request| match request.word().code().is_integral() {
            true => Decoder::Window.propose(request),
            false => Decoder::RoundedWindow.propose(request),
        });
        let options = StreamOptions::new(12).with_decoders(vec![Decoder::new(mine)]);
        let mut decoder = StreamDecoder::new(&family, options).unwrap();
        let sent = Vec::from_iter((0..80).map(|k| Integer::from(k * k % 251)));
        let mut first_said = Vec::new();
        for (k, symbol) in sent.iter().enumerate() {
            let mut position = encoder.push(symbol.clone()).unwrap();
            if k % 17 == 5 {
                position.pair.z = Some(999.into());
            }
            first_said.extend(decoder.push(&position).unwrap().into_iter().flat_map(|estimate| estimate.z));
        }
        assert_eq!(first_said, sent[..68], "{name}");
    }
}
