//! Benchmarks of the engine's stages, on one thread and without rewrites.

use std::fmt::Write;
use std::hint::black_box;
use std::io;

use asp_ground::{Format, Options, Program, Strategy};
use criterion::{BatchSize, Criterion, Throughput, criterion_group, criterion_main};

fn prepared(text: &str, size: u32) -> Program {
    let mut program = Program::new();
    program.add_source("bench.lp", text).expect("the workload parses");
    program.define(&format!("n={size}")).expect("the definition parses");
    program.prepare().expect("the workload is safe");
    program
}

/// Times the grounding alone. Without a format, nothing is written.
fn ground(criterion: &mut Criterion, name: &str, program: &Program, format: Option<Format>) {
    let options = Options::new().strategy(Strategy::Standard).threads(1);
    let run = |program: Program| match format {
        Some(format) => program.write(format, &mut io::sink(), &options).expect("the workload grounds"),
        None => program.evaluate(&options).expect("the workload grounds"),
    };
    criterion
        .bench_function(name, |bencher| bencher.iter_batched(|| program.clone(), run, BatchSize::SmallInput));
}

fn parsing(criterion: &mut Criterion) {
    let (mut facts, mut rules) = (String::new(), String::new());
    for n in 0..20_000 {
        writeln!(facts, "edge({n},{}). label({n},city{},\"road {}\").", n * 7 % 1_000, n % 100, n % 50)
            .unwrap();
        writeln!(rules, "p{n}(X) :- q(X,Y), not r{n}(Y+1), X < Y.").unwrap();
    }
    let mut group = criterion.benchmark_group("parsing");
    for (name, text) in [("facts", facts), ("rules", rules)] {
        group.throughput(Throughput::Bytes(text.len() as u64));
        group.bench_function(name, |bencher| {
            bencher
                .iter(|| Program::new().add_source("bench.lp", black_box(text.as_str())).expect("it parses"));
        });
    }
}

fn joins(criterion: &mut Criterion) {
    let triangles = prepared(include_str!("workloads/dense/no-transitive-triple.lp"), 80);
    ground(criterion, "joins/triangles", &triangles, None);
    ground(criterion, "joins/comparisons", &prepared(include_str!("workloads/speed/job-shop.lp"), 60), None);
    ground(
        criterion,
        "joins/aggregates",
        &prepared(include_str!("workloads/speed/latin-square.lp"), 30),
        None,
    );
}

fn fixpoints(criterion: &mut Criterion) {
    ground(criterion, "fixpoints/closure", &prepared(include_str!("workloads/speed/closure.lp"), 250), None);
    ground(criterion, "fixpoints/planning", &prepared(include_str!("workloads/speed/planning.lp"), 12), None);
    ground(criterion, "fixpoints/short-rounds", &prepared("p(0). p(X+1) :- p(X), X < n.", 20_000), None);
}

fn output(criterion: &mut Criterion) {
    let rules = prepared(include_str!("workloads/dense/seating.lp"), 80);
    ground(criterion, "output/aspif-rules", &rules, Some(Format::Aspif));
    ground(criterion, "output/text-rules", &rules, Some(Format::Text));
    let atoms = prepared(include_str!("workloads/speed/many-facts.lp"), 200);
    ground(criterion, "output/aspif-atoms", &atoms, Some(Format::Aspif));
}

criterion_group!(benches, parsing, joins, fixpoints, output);
criterion_main!(benches);
