//! Every instruction set against plain Rust.

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed};

use super::op::{Op, TRUE};
use super::tape::{Instruction, Tape};
use super::*;

/// For each result, its value in each row of each column.
fn run(
    define: &dyn Fn(&mut Dataflow) -> Vec<Value>,
    set: InstructionSet,
    [columns, rows]: [&[u32]; 2],
    sources: &[&[f32]],
) -> Vec<Vec<u32>> {
    let mut flow = Dataflow::default();
    let results = define(&mut flow);
    let routine = Routine::new(flow, &results, set).unwrap();
    let mut found = vec![Vec::new(); results.len()];
    let mut runner = routine.runner(sources);
    for row in rows {
        for columns in columns.chunks(routine.lanes()) {
            runner
                .input(0)
                .iter_mut()
                .zip(columns.iter().cycle())
                .for_each(|(lane, word)| *lane = *word);
            runner.input(1)[3] = *row;
            runner.start_tile();
            runner.run_row(3);
            for (index, words) in found.iter_mut().enumerate() {
                words.extend(
                    runner.result(index)[..columns.len()].iter().map(|number| number.to_bits()),
                );
            }
        }
    }
    found
}

fn column_and_row(flow: &mut Dataflow) -> [Value; 2] {
    [Uniformity::Columns, Uniformity::Rows].map(|uniformity| flow.input(uniformity))
}

/// `f` of every pair, which must be the same on every instruction set.
fn of_wgsl(code: &str, inputs: [&[u32]; 2]) -> Vec<u32> {
    let module = naga::front::wgsl::parse_str(code).unwrap();
    let define = |flow: &mut Dataflow| {
        let arguments = column_and_row(flow);
        lower(flow, &module, "f", &arguments, &[]).unwrap()
    };
    let mut each: Vec<_> = InstructionSet::available()
        .into_iter()
        .map(|set| run(&define, set, inputs, &[]).remove(0))
        .collect();
    each.dedup_by(|a, b| a.iter().zip(b).all(|(a, b)| same(*a, *b)));
    assert_eq!(each.len(), 1, "{code}");
    each.remove(0)
}

/// Processors differ in which NaN they give.
fn same(a: u32, b: u32) -> bool {
    a == b || [a, b].iter().all(|word| f32::from_bits(*word).is_nan())
}

fn awkward_words() -> Vec<u32> {
    let numbers = [
        0.0,
        0.5,
        1.0,
        1.5,
        2.5,
        4.0,
        0.1,
        1e-40,
        3e38,
        8_388_609.0,
        2_147_483_648.0,
        4e9,
        f32::INFINITY,
    ];
    let words =
        [1, 2, 3, 7, 24, 31, 0xFFFF, 0x0100_0001, 0x7FC0_0000, 0xDEAD_BEEF, 0xFFFF_FFFE, u32::MAX];
    numbers
        .into_iter()
        .flat_map(|number| [number, -number])
        .map(f32::to_bits)
        .chain(words)
        .collect()
}

/// Operands that suit `op`, from any words.
fn suited(op: Op, [a, b, c]: [u32; 3]) -> [u32; 3] {
    match op {
        Op::ShiftLeft | Op::ShiftRight | Op::ShiftSigned => [a, b & 31, 0],
        Op::Select => [TRUE * u32::from(a.cast_signed() > b.cast_signed()), b, c],
        _ => [a, b, c],
    }
}

fn define_suited(flow: &mut Dataflow, op: Op, [a, b, c]: [Value; 3]) -> Value {
    match op {
        Op::ShiftLeft | Op::ShiftRight | Op::ShiftSigned => {
            let count = flow.binary(Op::And, b, Value::Known(31));
            flow.binary(op, a, count)
        }
        Op::Select => {
            let condition = flow.binary(Op::IntGreater, a, b);
            flow.select(condition, b, c)
        }
        _ if op.arity() == 1 => flow.unary(op, a),
        _ => flow.binary(op, a, b),
    }
}

#[test]
fn every_operation_gives_rusts_result_whether_its_operands_are_known_or_not() {
    let words = awkward_words();
    for (op, set) in Op::ALL
        .iter()
        .flat_map(|op| InstructionSet::available().into_iter().map(move |set| (*op, set)))
    {
        let define = |flow: &mut Dataflow| {
            let [column, row] = column_and_row(flow);
            let known = words.iter().flat_map(|word| {
                [[column, Value::Known(*word), row], [Value::Known(*word), row, column]]
            });
            std::iter::once([column, row, column])
                .chain(known)
                .map(|operands| define_suited(flow, op, operands))
                .collect()
        };
        let found = run(&define, set, [&words, &words], &[]);
        for (sample, (row, column)) in
            words.iter().flat_map(|row| words.iter().map(move |column| (*row, *column))).enumerate()
        {
            let known = words.iter().flat_map(|word| [[column, *word, row], [*word, row, column]]);
            for (operands, found) in std::iter::once([column, row, column]).chain(known).zip(&found)
            {
                assert!(
                    same(found[sample], op.apply(suited(op, operands))),
                    "{op:?} of {operands:x?} with {}",
                    set.name()
                );
            }
        }
    }
}

proptest! {
    #![proptest_config(Config { cases: 150, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    /// Long enough to run out of registers. Floats stay out of it, since a NaN's bits would spread.
    #[test]
    fn random_programs_are_not_changed_by_simplifying_skipping_or_spilling(
        steps in prop::collection::vec((16..Op::ALL.len(), any::<[Index; 3]>(), 1usize..400), 1..900),
        inputs in any::<[u32; 24]>(),
    ) {
        const KNOWN: [u32; 8] = [0, 1, 2, 15, 0x2000_0000, 0x8000_0000, 0x27D4_EB2D, TRUE];
        fn values<T: Copy>(steps: &[(usize, [Index; 3], usize)], firsts: Vec<T>, mut apply: impl FnMut(Op, [T; 3]) -> T) -> Vec<T> {
            let (mut all, count) = (firsts.clone(), firsts.len());
            for (op, picks, reach) in steps {
                let pick = |pick: Index| if pick.index(5) == 0 { firsts[pick.index(5 * count) % count] } else { all[all.len() - 1 - pick.index(all.len().min(*reach))] };
                all.push(apply(Op::ALL[*op], picks.map(pick)));
            }
            all.into_iter().rev().step_by(29).collect()
        }
        let define = |flow: &mut Dataflow| {
            let firsts = KNOWN.map(Value::Known).into_iter().chain(column_and_row(flow)).collect();
            values(&steps, firsts, |op, operands| define_suited(flow, op, operands))
        };
        let (columns, rows) = inputs.split_at(21);
        for set in InstructionSet::available() {
            let found = run(&define, set, [columns, rows], &[]);
            for (sample, (row, column)) in rows.iter().flat_map(|row| columns.iter().map(move |column| (*row, *column))).enumerate() {
                let expected = values(&steps, [&KNOWN[..], &[column, row]].concat(), |op, operands| op.apply(suited(op, operands)));
                prop_assert_eq!(found.iter().map(|words| words[sample]).collect::<Vec<_>>(), expected, "{}", set.name());
            }
        }
    }
}

#[test]
fn a_fetch_never_leaves_its_source() {
    let source = [10.0, 11.0, 12.0, 13.0, 14.0, 15.0];
    let starts = [0, 1, 2, 3, 1 << 30, u32::MAX];
    let define = |flow: &mut Dataflow| {
        let [column, _] = column_and_row(flow);
        (0..4).map(|part| flow.fetch(0, column, part)).collect()
    };
    for set in InstructionSet::available() {
        for (part, found) in run(&define, set, [&starts, &[0]], &[&source]).into_iter().enumerate()
        {
            assert_eq!(found, [0, 1, 2, 2, 2, 2].map(|start| source[start + part].to_bits()));
        }
    }
}

#[test]
fn series_are_as_near_as_floats_allow() {
    type Case = (&'static str, fn(f64) -> f64, [f32; 2], f64);
    let cases: [Case; 18] = [
        ("sin(x)", f64::sin, [-900.0, 900.0], 2e-7),
        ("sin(x)", f64::sin, [-2e6, 2e6], 2e-6),
        ("cos(x)", f64::cos, [-900.0, 900.0], 2e-7),
        ("tan(x)", f64::tan, [-1.5, 1.5], 5e-7),
        ("atan(x)", f64::atan, [-30.0, 30.0], 3e-7),
        ("atan2(x, -0.7)", |x| x.atan2(-0.7), [-9.0, 9.0], 3e-7),
        ("asin(x)", f64::asin, [-1.0, 1.0], 3e-7),
        ("acos(x)", f64::acos, [-1.0, 1.0], 3e-7),
        ("exp2(x)", f64::exp2, [-140.0, 127.0], 2e-7),
        ("exp(x)", f64::exp, [-9.0, 9.0], 1e-6),
        ("log2(x)", f64::log2, [1e-3, 40.0], 2e-7),
        ("log(x)", f64::ln, [1e-42, 1e-37], 2e-7),
        ("pow(x, 1.75)", |x| x.powf(1.75), [0.0, 60.0], 1e-6),
        ("sinh(x) + cosh(x)", f64::exp, [-2.0, 9.0], 1e-6),
        ("tanh(x)", f64::tanh, [-200.0, 200.0], 3e-7),
        ("asinh(x)", f64::asinh, [-9.0, 9.0], 3e-7),
        ("acosh(x)", f64::acosh, [1.1, 9.0], 4e-7),
        ("atanh(x)", f64::atanh, [-0.9, 0.9], 3e-7),
    ];
    for (call, exact, [low, high], tolerance) in cases {
        let inputs: Vec<_> = (0..=2000)
            .map(|step| (low + (high - low) * (step as f32 / 2000.0)).to_bits())
            .collect();
        for (x, found) in inputs
            .iter()
            .zip(of_wgsl(&format!("fn f(x: f32) -> f32 {{ return {call}; }}"), [&inputs, &[0]]))
        {
            let expected = exact(f32::from_bits(*x).into());
            let found = f64::from(f32::from_bits(found));
            assert!(
                (found - expected).abs() <= tolerance * expected.abs().max(1.0),
                "{call} is {found}, not {expected}"
            );
        }
    }
}

#[test]
fn integers_divide_and_convert_exactly() {
    type Case = (&'static str, fn(u32, u32) -> u32);
    let cases: [Case; 10] = [
        ("a / b", |a, b| a.checked_div(b).unwrap_or(a)),
        ("a % b", |a, b| a.checked_rem(b).unwrap_or(0)),
        ("u32(i32(a) / i32(b))", |a, b| {
            (a as i32).checked_div(b as i32).map_or(a, |own| own as u32)
        }),
        ("u32(i32(a) % i32(b))", |a, b| {
            (a as i32).checked_rem(b as i32).map_or(0, |own| own as u32)
        }),
        ("bitcast<u32>(f32(a))", |a, _| (a as f32).to_bits()),
        ("u32(bitcast<f32>(a))", |a, _| (f32::from_bits(a) as u32).min(0xFFFF_FF00)),
        ("u32(a < b) + 2u * u32(i32(a) >= i32(b)) + max(a, b)", |a, b| {
            a.max(b).wrapping_add(u32::from(a < b) + 2 * u32::from(a as i32 >= b as i32))
        }),
        ("countOneBits(a) + 64u * countLeadingZeros(b)", |a, b| {
            a.count_ones() + 64 * b.leading_zeros()
        }),
        ("reverseBits(a) ^ countTrailingZeros(b)", |a, b| a.reverse_bits() ^ b.trailing_zeros()),
        ("(a >> b) ^ u32(i32(a) >> b)", |a, b| {
            a.wrapping_shr(b) ^ (a as i32).wrapping_shr(b) as u32
        }),
    ];
    let scattered = (0..200u32).map(|index| index.wrapping_mul(0x9E37_79B9) >> (index % 32));
    let words: Vec<_> = awkward_words().into_iter().chain(scattered).chain([0]).collect();
    for (expression, exact) in cases {
        let found = of_wgsl(
            &format!("fn f(a: u32, b: u32) -> u32 {{ return {expression}; }}"),
            [&words, &words],
        );
        for ((b, a), found) in
            words.iter().flat_map(|b| words.iter().map(move |a| (*b, *a))).zip(found)
        {
            assert_eq!(found, exact(a, b), "{expression} of {a:x} and {b:x}");
        }
    }
}

#[test]
fn lanes_that_part_ways_each_get_their_own_result() {
    let code = "
        fn bump(total: ptr<function, array<u32, 3>>, at: u32) { if at % 5u != 0u { (*total)[at % \
                3u] += at; } }
        fn steps(start: u32) -> u32 {
            var n = start;
            for (var count = 0u; ; count++) {
                if n <= 1u { return count; }
                switch n % 4u { case 1u, 3u: { n = 3u * n + 1u; continue; } default: {} }
                n /= 2u;
            }
            return 0u;
        }
        fn f(a: u32, b: u32) -> u32 {
            var total = array(0u, 0u, 0u);
            var pair = vec2u(a, b);
            var i = 0u;
            while i < a && i < 9u {
                i++;
                if i == b { break; }
                loop { pair = pair.yx; bump(&total, i + pair.x); continuing { break if pair.x >= \
                pair.y; } }
            }
            return select(steps(a + b), 7u, b == 2u) + 1000u * total[b % 3u];
        }";
    let exact = |a: u32, b: u32| {
        let mut total = [0; 3];
        let mut pair = [a, b];
        for i in (1..=a.min(9)).take_while(|i| *i != b) {
            loop {
                pair.reverse();
                let at = i + pair[0];
                total[at as usize % 3] += if at.is_multiple_of(5) { 0 } else { at };
                if pair[0] >= pair[1] {
                    break;
                }
            }
        }
        let collatz = std::iter::successors(Some(a + b), |n| {
            Some(if n % 2 == 1 { 3 * n + 1 } else { n / 2 })
        });
        (if b == 2 { 7 } else { collatz.take_while(|n| *n > 1).count() as u32 })
            + 1000 * total[b as usize % 3]
    };
    let (columns, rows): (Vec<_>, Vec<_>) = ((0..70).collect(), (0..12).collect());
    let expected: Vec<_> =
        rows.iter().flat_map(|b| columns.iter().map(|a| exact(*a, *b))).collect();
    assert_eq!(of_wgsl(code, [&columns, &rows]), expected);
}

#[test]
fn costly_work_that_a_mask_rules_out_is_jumped_over() {
    let code = "fn unread_if(is_unread: bool, x: f32) -> f32 { return x; }
        fn f(x: f32, y: f32) -> f32 {
            var costly = x + y;
            for (var i = 0; i < 200; i++) { costly = 0.5 * costly + 1.0; }
            return y + unread_if(x < 100.0, costly);
        }";
    let mut flow = Dataflow::default();
    let arguments = column_and_row(&mut flow);
    let results =
        lower(&mut flow, &naga::front::wgsl::parse_str(code).unwrap(), "f", &arguments, &[])
            .unwrap();
    let instructions = Tape::new(flow, &results).instructions;
    let skipped = instructions
        .iter()
        .skip_while(|instruction| !matches!(instruction, Instruction::Enter { .. }));
    assert!(
        skipped.take_while(|instruction| !matches!(instruction, Instruction::Leave { .. })).count()
            > 400
            && instructions.len() < 420
    );

    let columns: Vec<_> = (0..200).map(|x| (x as f32).to_bits()).collect();
    let expected: Vec<_> = (0..200).map(|x| if x < 100 { 5f32 } else { 7.0 }.to_bits()).collect();
    assert_eq!(of_wgsl(code, [&columns, &[5f32.to_bits()]]), expected);
}

#[test]
fn a_private_variable_is_kept_through_calls_branches_and_loops() {
    let code = "
        var<private> tally: u32;
        fn count_odd(n: u32) { if (n & 1u) == 1u { tally += n; } }
        fn count_up_to(last: u32) { for (var n = 0u; n <= last; n++) { count_odd(n); } }
        fn f(a: u32, b: u32) -> u32 {
            count_up_to(a);
            count_up_to(a);
            if b > 2u { count_odd(1001u); }
            for (var round = 0u; round < b; round++) { tally += 10000u; }
            return tally;
        }";
    let inputs: Vec<u32> = (0..7).collect();
    // The first n odd numbers add up to n².
    let tally = |a: u32, b: u32| 2 * a.div_ceil(2).pow(2) + 1001 * u32::from(b > 2) + 10_000 * b;
    let expected: Vec<_> = (0..7).flat_map(|b| (0..7).map(move |a| tally(a, b))).collect();
    assert_eq!(of_wgsl(code, [&inputs, &inputs]), expected);
}
