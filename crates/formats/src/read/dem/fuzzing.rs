//! Damages good files at random, and reads them. `OROGEN_FUZZ_CASES` makes it run longer.

use std::path::Path;

use orogen_base::files;
use orogen_base::values::Crs;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use super::{ReadOptions, mosaic};

/// What often upsets a reader, in a file of text or of bytes.
const AWKWARD: [&[u8]; 14] = [
    b"0",
    b"-1",
    b"1e308",
    b"1e-308",
    b"nan",
    b"inf",
    b"4294967295",
    b"18446744073709551615",
    b"\n",
    b"\xc3\xa9",
    b"",
    b"\xff\xff\xff\xff",
    b"\0\0\0\0",
    b"\xff\xff\xff\x7f",
];

type Damage = (Index, u8, u8);

fn damaged(mut bytes: Vec<u8>, damages: &[Damage]) -> Vec<u8> {
    for (place, kind, byte) in damages {
        // Half of it falls on the header.
        let at = place.index(if kind & 8 == 0 { bytes.len() } else { bytes.len().min(300) } + 1);
        let awkward = AWKWARD[usize::from(*byte) % AWKWARD.len()];
        let until = |length: usize| at..bytes.len().min(at + length);
        let word = bytes[at..]
            .iter()
            .take_while(|byte| byte.is_ascii_digit() || b".-".contains(byte))
            .count();
        match kind & 7 {
            0 => bytes.truncate(at),
            1..=3 => drop(bytes.splice(until(1), [*byte])),
            4 | 5 => drop(bytes.splice(until(awkward.len()), awkward.iter().copied())),
            _ => drop(bytes.splice(until(word), awkward.iter().copied())),
        }
    }
    bytes
}

fn fuzz(read: impl Fn(&[Damage])) {
    let cases = std::env::var("OROGEN_FUZZ_CASES").map_or(60, |rounds| rounds.parse().unwrap());
    let config = Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    };
    let run = |damages: Vec<Damage>| {
        read(&damages);
        Ok(())
    };
    TestRunner::new(config).run(&prop::collection::vec(any::<Damage>(), 1..4), run).unwrap();
}

#[test]
fn no_damaged_file_panics_a_reader_of_ours() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    for entry in std::fs::read_dir(
        Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/fixtures/surveys"),
    )
    .unwrap()
    .flatten()
    {
        std::fs::copy(entry.path(), folder.path().join(entry.file_name())).unwrap();
    }
    let sidecar = r#"{"min":0,"max":9,"width":16,"height":16,"world_size":[15,15],"cell_size":[1,1],"first_sample":[0,0],
        "place":{"crs":"EPSG:4326","origin":[10,60],"cell":[0.01,0.01]}}"#;
    let ascii = "ncols 3\nnrows 2\nxllcorner 5\nyllcorner 4\ncellsize 30\nNODATA_value -9999\n1.5 \
                 2 3e2\n4 -9999 6\n";
    let samples = &std::fs::read(path("ehdr.bil")).unwrap()[..512];
    let more = [
        ("a.asc", ascii.as_bytes()),
        ("a.raw", samples),
        ("b.r16", samples),
        ("b.r16.json", sidecar.as_bytes()),
        ("N10E010.hgt", samples),
    ];
    more.into_iter().for_each(|(name, bytes)| std::fs::write(path(name), bytes).unwrap());

    let alone = "a.asc a.raw N10E010.hgt points.xyz vtp.bt terragen.ter joined.vrt lzma.tif \
                 scale.tif custom.tif hole_sparse.tif";
    let companions = [
        ("ehdr.hdr", "ehdr.bil"),
        ("float.hdr", "float.flt"),
        ("vtp.prj", "vtp.bt"),
        ("world_file.tfw", "world_file.tif"),
        ("hole_aux.png.aux.xml", "hole_aux.png"),
        ("b.r16.json", "b.r16"),
    ];
    for (victim, opened) in alone.split(' ').map(|name| (name, name)).chain(companions) {
        let good = std::fs::read(path(victim)).unwrap();
        let read = || mosaic::join(&[path(opened)], &ReadOptions::default());
        assert!(read().is_ok(), "{opened}");
        fuzz(|damages| {
            std::fs::write(path(victim), damaged(good.clone(), damages)).unwrap();
            match read() {
                Ok((grid, metadata)) => {
                    assert!(
                        metadata.range.iter().all(|end| end.is_finite())
                            && grid.size() == metadata.size,
                        "{victim}"
                    );
                    assert!(metadata.metres().is_none_or(|metres| metres.is_finite()), "{victim}");
                }
                Err(error) => assert!(!error.to_string().ends_with(mosaic::PANICKED), "{victim}"),
            }
        });
        std::fs::write(path(victim), good).unwrap();
    }
}

#[test]
fn a_damaged_coordinate_system_is_refused_or_saved_as_it_was_read() {
    let wkt = include_str!("../../../../../tests/fixtures/surveys/vtp.prj");
    for text in
        ["EPSG:2229+6360", "GeoKeys: 1024=1; 1026='unknown'; 3076=9001; 3088=[9.0, 46.0]", wkt]
    {
        fuzz(|damages| {
            if let Some(crs) = Crs::parse(&files::decode(&damaged(text.into(), damages))) {
                assert_eq!(Crs::parse(&crs.to_string()).as_ref(), Some(&crs));
                assert!(
                    crs.title().chars().count() <= 60
                        && crs.height_unit().is_none_or(f64::is_finite)
                );
                assert!(!Crs::keys(Some(&crs)).is_empty());
            }
        });
    }
}
