//! Grounds one component: runs each of its tasks, and runs it again whenever a table that it
//! reads recursively has grown. A hybrid rewrite replaces a task by others on the fly.

use std::borrow::Cow;
use std::collections::VecDeque;

use hashbrown::HashMap;

use super::aggregate::{AggregateGrounder, AggregateTask};
use super::atoms::Atoms;
use super::directives::Instances;
use super::growth::Watchers;
use super::overflow;
use super::question::Surroundings;
use super::rule::{RuleGrounder, RuleTask};
use super::settings::Settings;
use super::supervisor::Supervisor;
use super::turn::{Deferred, Next};
use crate::ir::{Atom, Node, Origin, PredicateId, Rule};
use crate::rewrite::{Closure, Piece, Stage};
use crate::store::Store;
use crate::symbol::Symbols;
use crate::watch::Halt;

enum Task<'a> {
    Rule(RuleTask<'a>),
    Aggregate(AggregateTask<'a>),
}

#[derive(Default)]
struct Worklist<'a> {
    /// `None` once a task can have nothing more to do.
    tasks: Vec<Option<Box<Task<'a>>>>,
    queue: VecDeque<usize>,
    is_queued: Vec<bool>,
    is_subscribed: Vec<bool>,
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
        self.is_subscribed.push(false);
        self.tasks.len() - 1
    }

    #[inline]
    fn pop(&mut self) -> Option<(usize, Box<Task<'a>>)> {
        loop {
            let id = self.queue.pop_front()?;
            self.is_queued[id] = false;
            if let Some(task) = self.tasks[id].take() {
                return Some((id, task));
            }
        }
    }

    fn put_first(&mut self, id: usize, task: Box<Task<'a>>) {
        self.tasks[id] = Some(task);
        self.is_queued[id] = true;
        self.queue.push_front(id);
    }

    /// Wakes the readers of what the task has written, and keeps it if it has anything to wait for.
    #[inline]
    fn put_to_sleep(&mut self, id: usize, task: Box<Task<'a>>, store: &Store, symbols: &Symbols) {
        if !self.is_subscribed[id] {
            self.subscribe(id, &task, store);
        }
        task.each_written(|predicate| self.wake_watchers(predicate, store, symbols));
        self.tasks[id] = self.is_subscribed[id].then_some(task);
    }

    fn subscribe(&mut self, id: usize, task: &Task<'_>, store: &Store) {
        let watched = task.watched();
        for atom in &watched {
            let watchers = self.watchers.entry(atom.predicate);
            watchers.or_insert_with(|| Watchers::new(&store[atom.predicate])).add(atom, id);
        }
        if !watched.is_empty() {
            self.is_subscribed[id] = true;
            // It may have fed itself before it was watching.
            self.is_queued[id] = true;
            self.queue.push_back(id);
        }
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

pub(super) struct Fixpoint<'e, 'a> {
    pub settings: &'e Settings<'a>,
    pub atoms: &'e mut Atoms<'a>,
    pub supervisor: &'e mut Supervisor<'a>,
    pub directives: &'e mut Instances,
    pub deferred: &'e mut Vec<Deferred>,
}

impl<'a> Fixpoint<'_, 'a> {
    pub fn ground(&mut self, nodes: &[Cow<'_, Node>], around: Surroundings<'_>) -> Result<(), Halt> {
        let (mut work, mut recursion) = (Worklist::default(), Recursion::default());
        for node in nodes {
            self.validate(node);
            if let Node::Rule(rule) = &**node
                && work.tasks.is_empty()
                && self.rules().needs_no_task(rule)
            {
                self.write_at_once(rule)?;
                continue;
            }
            let task = Task::new(Cow::Borrowed(node), Stage::Source);
            recursion.rules.extend(task.recursive_rule().cloned());
            let id = work.add(task);
            work.queue.push_back(id);
        }
        self.settings.overflows.clear();
        // A recursion may not end once an overflow has cut off a part of it, so that is not left to the end.
        let mut tolerated_overflows = 0;
        let sources = work.tasks.len();
        while let Some((id, mut task)) = work.pop() {
            match self.turn(&mut task, around)? {
                Next::Wait => work.put_to_sleep(id, task, &self.atoms.store, self.settings.symbols),
                Next::After(pieces) => {
                    work.put_first(id, task);
                    self.run_first(pieces, &mut work);
                }
                Next::ReplaceBy(pieces) => {
                    let is_source = id < sources;
                    recursion.rewritten.extend(task.recursive_rule().filter(|_| is_source).cloned());
                    self.run_first(pieces, &mut work);
                }
            }
            if self.settings.overflows.count() > tolerated_overflows && !work.queue.is_empty() {
                self.confirm_overflows(nodes)?;
                tolerated_overflows = 2 * self.settings.overflows.count();
            }
        }
        if self.settings.overflows.count() > 0 {
            self.confirm_overflows(nodes)?;
        }
        self.recover_facts(&recursion, around)
    }

    fn confirm_overflows(&mut self, nodes: &[Cow<'_, Node>]) -> Result<(), Halt> {
        overflow::confirm(nodes.iter().map(|node| &**node), self.settings, self.atoms, self.supervisor)
    }

    #[inline]
    fn validate(&self, node: &Node) {
        debug_assert_eq!(node.flaw(&self.atoms.store), None, "in {node:#?}");
    }

    #[inline]
    fn rules(&mut self) -> RuleGrounder<'_, 'a> {
        let Fixpoint { settings, atoms, supervisor, directives, .. } = self;
        RuleGrounder { settings, atoms, supervisor, directives }
    }

    fn write_at_once(&mut self, rule: &Rule) -> Result<(), Halt> {
        self.supervisor.enter_rule(rule.origin, self.atoms);
        self.rules().write_ground_rule(rule)?;
        self.supervisor.leave_rule(self.atoms);
        Ok(())
    }

    #[inline]
    fn turn(&mut self, task: &mut Task<'_>, around: Surroundings<'_>) -> Result<Next, Halt> {
        self.supervisor.enter_rule(task.origin(), self.atoms);
        let next = match task {
            Task::Rule(task) => self.rules().turn(task, around)?,
            Task::Aggregate(task) => {
                let Fixpoint { settings, atoms, supervisor, deferred, .. } = self;
                AggregateGrounder { settings, atoms, supervisor }.turn(task, around, deferred)?
            }
        };
        self.supervisor.leave_rule(self.atoms);
        Ok(next)
    }

    /// Makes sure that the rewritten rules have all the facts that they would have had as written.
    fn recover_facts(&mut self, recursion: &Recursion<'_>, around: Surroundings<'_>) -> Result<(), Halt> {
        if !recursion.rewritten.iter().any(|rule| Closure::may_add_to(rule, &self.atoms.store)) {
            return Ok(());
        }
        let Closure { rules, heads } =
            Closure::new(recursion.rules.iter().map(|rule| &**rule), &mut self.atoms.store);
        let nodes: Vec<_> = rules.into_iter().map(|rule| Cow::Owned(Node::Rule(rule))).collect();
        self.ground(&nodes, around)?;
        for (head, facts) in heads {
            for row in 0..self.atoms.store[facts].len() {
                let tuple = self.atoms.store[facts].row(row).to_vec();
                self.atoms.add_fact(head, &tuple);
                self.atoms.stream.flush_if_full()?;
            }
        }
        self.supervisor.checkpoint(self.atoms)
    }

    /// A piece counts on those before it having had their turn.
    fn run_first(&mut self, pieces: Vec<Piece>, work: &mut Worklist<'_>) {
        for piece in pieces.into_iter().rev() {
            match piece {
                Piece::Decoupled(rule) => self.deferred.push(Deferred::Decoupled(rule)),
                Piece::Node(node, stage) => {
                    self.validate(&node);
                    let id = work.add(Task::new(Cow::Owned(node), stage));
                    work.queue.push_front(id);
                }
            }
        }
    }
}
