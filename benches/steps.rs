//! Benchmarks of grounding in steps: a step should cost what it adds.

use std::io;

use asp_ground::{Format, Options, Program};
use criterion::{BenchmarkId, Criterion, criterion_group, criterion_main};

fn ground(text: &str, steps: u32) {
    let mut program = Program::new();
    program.add_source("bench.lp", text).expect("the workload parses");
    program.define(&format!("imax={steps}")).expect("the definition parses");
    program.write(Format::Aspif, &mut io::sink(), &Options::new()).expect("the workload grounds");
}

fn steps(criterion: &mut Criterion) {
    let rovers = include_str!("workloads/steps/rovers.lp");
    let workloads = [
        ("planning", rovers, 100),
        ("planning", rovers, 1_000),
        ("planning-in-one-shot", include_str!("workloads/steps/rovers-in-one-shot.lp"), 1_000),
        ("small-constraints", include_str!("workloads/steps/small-constraints.lp"), 10_000),
    ];
    let mut group = criterion.benchmark_group("steps");
    group.sample_size(10);
    for (name, text, steps) in workloads {
        group.bench_function(BenchmarkId::new(name, steps), |bencher| bencher.iter(|| ground(text, steps)));
    }
}

criterion_group!(benches, steps);
criterion_main!(benches);
