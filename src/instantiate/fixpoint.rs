//! Grounds one component: runs each of its tasks, and runs it again whenever a table that it
//! reads recursively has grown. A hybrid rewrite replaces a task by others on the fly.

use std::borrow::Cow;
use std::collections::VecDeque;

use hashbrown::HashMap;

use super::aggregate::AggregateTask;
use super::growth::Watchers;
use super::rule::RuleTask;
use super::{Deferred, Engine};
use crate::analysis::Component;
use crate::hybrid::{Closure, Piece, Stage};
use crate::ir::{Atom, Node, Origin, PredicateId, Rule};
use crate::store::Store;
use crate::symbol::Symbols;
use crate::watch::Halt;

enum Task<'a> {
    Rule(RuleTask<'a>),
    Aggregate(AggregateTask<'a>),
}

/// What is to become of a task after its turn.
pub(super) enum Next {
    /// Nothing, until a table that it watches grows.
    Wait,
    /// The pieces run first, and then the task again.
    After(Vec<Piece>),
    ReplaceBy(Vec<Piece>),
}

#[derive(Default)]
struct Worklist<'a> {
    /// `None` once a task can have nothing more to do.
    tasks: Vec<Option<Box<Task<'a>>>>,
    queue: VecDeque<usize>,
    is_queued: Vec<bool>,
    watchers: HashMap<PredicateId, Watchers>,
}

/// The recursive rules of a component, as written.
#[derive(Default)]
struct Recursion<'a> {
    rules: Vec<Cow<'a, Rule>>,
    /// Those that a rewrite has replaced.
    rewritten: Vec<Cow<'a, Rule>>,
}

impl<'a> Task<'a> {
    fn new(node: Cow<'a, Node>, stage: Stage) -> Task<'a> {
        match node {
            Cow::Borrowed(Node::Rule(rule)) => Task::Rule(RuleTask::new(Cow::Borrowed(rule), stage)),
            Cow::Owned(Node::Rule(rule)) => Task::Rule(RuleTask::new(Cow::Owned(rule), stage)),
            Cow::Borrowed(Node::Aggregate(aggregate)) => {
                Task::Aggregate(AggregateTask::new(Cow::Borrowed(aggregate), stage))
            }
            Cow::Owned(Node::Aggregate(aggregate)) => {
                Task::Aggregate(AggregateTask::new(Cow::Owned(*aggregate), stage))
            }
        }
    }

    fn origin(&self) -> Origin {
        match self {
            Task::Rule(task) => task.rule.origin,
            Task::Aggregate(task) => task.aggregate.origin,
        }
    }

    fn recursive_rule(&self) -> Option<&Cow<'a, Rule>> {
        match self {
            Task::Rule(task) if task.rule.is_recursive() => Some(&task.rule),
            _ => None,
        }
    }

    fn watched(&self) -> Vec<&Atom> {
        match self {
            Task::Rule(task) => task.watched().collect(),
            Task::Aggregate(task) => task.watched().collect(),
        }
    }

    fn each_written(&self, visit: impl FnMut(PredicateId)) {
        match self {
            Task::Rule(task) => task.rule.head.atoms().iter().map(|atom| atom.predicate).for_each(visit),
            Task::Aggregate(task) => task.aggregate.result.into_iter().for_each(visit),
        }
    }
}

impl<'a> Worklist<'a> {
    fn add(&mut self, task: Task<'a>) -> usize {
        self.tasks.push(Some(Box::new(task)));
        self.is_queued.push(true);
        self.tasks.len() - 1
    }

    /// Tells whether the task watches anything.
    fn subscribe(&mut self, id: usize, task: &Task<'_>, store: &Store) -> bool {
        let watched = task.watched();
        for atom in &watched {
            let watchers = self.watchers.entry(atom.predicate);
            watchers.or_insert_with(|| Watchers::new(&store[atom.predicate])).add(atom, id);
        }
        !watched.is_empty()
    }

    fn wake_watchers(&mut self, predicate: PredicateId, store: &Store, symbols: &Symbols) {
        let Some(watchers) = self.watchers.get_mut(&predicate) else { return };
        watchers.announce(&store[predicate], symbols, |id| {
            if !std::mem::replace(&mut self.is_queued[id], true) {
                self.queue.push_back(id);
            }
        });
    }
}

impl<'a> Engine<'a> {
    pub(super) fn fixpoint(
        &mut self,
        component: &Component,
        nodes: impl Iterator<Item = Cow<'a, Node>>,
    ) -> Result<(), Halt> {
        let mut work = Worklist::default();
        let mut recursion = Recursion::default();
        for node in nodes {
            if let Node::Rule(rule) = &*node
                && work.tasks.is_empty()
                && self.needs_no_task(rule)
            {
                self.charged(rule.origin, |engine| engine.write_ground_rule(rule))?;
                continue;
            }
            let task = Task::new(node, Stage::Source);
            recursion.rules.extend(task.recursive_rule().cloned());
            let id = work.add(task);
            work.queue.push_back(id);
        }
        let (sources, mut is_subscribed) = (work.tasks.len(), Vec::new());
        while let Some(id) = work.queue.pop_front() {
            work.is_queued[id] = false;
            let Some(mut task) = work.tasks[id].take() else { continue };
            let mut next = Next::Wait;
            self.charged(task.origin(), |engine| {
                next = match &mut *task {
                    Task::Rule(task) => engine.rule_turn(task, component)?,
                    Task::Aggregate(task) => engine.aggregate_turn(task, component)?,
                };
                Ok(())
            })?;
            match next {
                Next::Wait => {
                    is_subscribed.resize(work.tasks.len(), false);
                    let is_new = !is_subscribed[id];
                    is_subscribed[id] = !is_new || work.subscribe(id, &task, &self.store);
                    // It may have fed itself before it was watching.
                    if is_new && is_subscribed[id] {
                        work.is_queued[id] = true;
                        work.queue.push_back(id);
                    }
                    task.each_written(|predicate| {
                        work.wake_watchers(predicate, &self.store, self.settings.symbols)
                    });
                    work.tasks[id] = is_subscribed[id].then_some(task);
                }
                Next::After(pieces) => {
                    work.tasks[id] = Some(task);
                    work.is_queued[id] = true;
                    work.queue.push_front(id);
                    self.run_first(pieces, &mut work);
                }
                Next::ReplaceBy(pieces) => {
                    let is_source = id < sources;
                    recursion.rewritten.extend(task.recursive_rule().filter(|_| is_source).cloned());
                    self.run_first(pieces, &mut work);
                }
            }
        }
        self.recover_facts(&recursion, component)
    }

    /// Makes sure that the rewritten rules have all the facts that they would have had as written.
    fn recover_facts(&mut self, recursion: &Recursion<'_>, component: &Component) -> Result<(), Halt> {
        if !recursion.rewritten.iter().any(|rule| Closure::may_add_to(rule, &self.store)) {
            return Ok(());
        }
        let Closure { rules, heads } =
            Closure::new(recursion.rules.iter().map(|rule| &**rule), &mut self.store);
        let nodes: Vec<_> = rules.into_iter().map(|rule| Cow::Owned(Node::Rule(rule))).collect();
        self.fixpoint(component, nodes.into_iter())?;
        for (head, facts) in heads {
            for row in 0..self.store[facts].len() {
                let tuple = self.store[facts].row(row).to_vec();
                self.add_fact(head, &tuple);
                self.stream.flush_if_full()?;
            }
        }
        self.checkpoint()
    }

    /// A piece counts on those before it having had their turn.
    fn run_first(&mut self, pieces: Vec<Piece>, work: &mut Worklist<'a>) {
        for piece in pieces.into_iter().rev() {
            match piece {
                Piece::Decoupled(rule) => self.deferred.push(Deferred::Decoupled(rule)),
                Piece::Node(node, stage) => {
                    let id = work.add(Task::new(Cow::Owned(node), stage));
                    work.queue.push_front(id);
                }
            }
        }
    }
}
