//! The tree between a notation and the formula language. A part that is used twice is shared.

use std::ops::{Deref, Range};
use std::rc::Rc;

use super::token::{Bracket, Library};
use crate::formula::Relation;
use crate::formula::syntax::{Ast, Syntax, parse};

/// A call as it was written.
#[derive(Clone, Debug)]
pub(super) struct Callee {
    pub(super) name: String,
    pub(super) library: Option<Library>,
    pub(super) bracket: Bracket,
    /// For each argument, the name that it was given by.
    pub(super) labels: Vec<Option<String>>,
    /// The first two numbers with a comma and no space between them.
    pub(super) comma: Option<Range<usize>>,
}

#[derive(Clone, Debug)]
pub(super) enum Head {
    Number(String),
    Name(String),
    /// A function of the formula language.
    Call(String),
    Foreign(Callee),
    /// Whether each term is subtracted.
    Sum(Vec<bool>),
    /// Whether each factor divides.
    Product(Vec<bool>),
    Power,
    Compare(Vec<Relation>),
    And,
    Or,
    /// Items in brackets, with the `comma` of a call.
    List(Option<Range<usize>>),
}

#[derive(Debug)]
pub(super) struct Node {
    pub(super) head: Head,
    pub(super) parts: Vec<Tree>,
    /// The bytes that the user wrote for it.
    pub(super) span: Range<usize>,
    /// Its nodes, once shared parts are written out.
    pub(super) size: usize,
    pub(super) depth: usize,
}

#[derive(Clone, Debug)]
pub(super) struct Tree(Rc<Node>);

impl Deref for Tree {
    type Target = Node;

    fn deref(&self) -> &Node {
        &self.0
    }
}

impl Tree {
    pub(super) fn new(head: Head, parts: Vec<Tree>, span: Range<usize>) -> Self {
        Self(Rc::new(Node {
            size: parts
                .iter()
                .fold(1, |size, part| part.size.saturating_add(size)),
            depth: 1 + parts.iter().map(|part| part.depth).max().unwrap_or(0),
            head,
            parts,
            span,
        }))
    }

    pub(super) fn leaf(head: Head, span: Range<usize>) -> Self {
        Self::new(head, Vec::new(), span)
    }

    /// A call of `name` in round brackets, yet to be looked up.
    pub(super) fn foreign(name: &str, args: Vec<Tree>, span: Range<usize>) -> Self {
        let callee = Callee {
            name: name.into(),
            library: None,
            bracket: Bracket::Round,
            labels: vec![None; args.len()],
            comma: None,
        };
        Self::new(Head::Foreign(callee), args, span)
    }

    pub(super) fn times(&self, other: &Tree) -> Self {
        let parts = vec![self.clone(), other.clone()];
        Self::new(
            Head::Product(vec![false; 2]),
            parts,
            self.span.start..other.span.end,
        )
    }

    /// The tree of `text`, which the strict parser read as `ast`.
    pub(super) fn of_strict(ast: &Ast, text: &str) -> Self {
        Self::converted(ast, text, &|head, parts, span| Self::new(head, parts, span))
    }

    /// `definition` in the formula language, with `args` for the names in `signature`.
    pub(super) fn defined(
        definition: &str,
        signature: &str,
        args: &[Tree],
        span: &Range<usize>,
    ) -> Self {
        let ast = parse(definition).expect("definitions are in the formula language");
        Self::converted(&ast, definition, &|head, parts, _| {
            let is_named = |own: &str| matches!(&head, Head::Name(name) if name == own);
            match signature.split(", ").position(is_named) {
                Some(index) => args[index].clone(),
                None => Self::new(head, parts, span.clone()),
            }
        })
    }

    fn converted(
        ast: &Ast,
        text: &str,
        node: &dyn Fn(Head, Vec<Tree>, Range<usize>) -> Tree,
    ) -> Self {
        let flags = |parts: &[(bool, Ast)]| parts.iter().map(|part| part.0).collect();
        let head = match &ast.syntax {
            Syntax::Number(_) => {
                let is_around = |own: char| own.is_whitespace() || "()+".contains(own);
                let written =
                    text[ast.span.clone()].trim_start_matches(|own| is_around(own) || own == '-');
                Head::Number(written.trim_end_matches(is_around).into())
            }
            Syntax::Name(name) => Head::Name(name.clone()),
            Syntax::Call(name, _) => Head::Call(name.clone()),
            Syntax::Sum(terms) => Head::Sum(flags(terms)),
            Syntax::Product(factors) => Head::Product(flags(factors)),
            Syntax::Power(..) => Head::Power,
            Syntax::Compare(_, relations) => Head::Compare(relations.clone()),
            Syntax::And(_) => Head::And,
            Syntax::Or(_) => Head::Or,
        };
        let mut parts = Vec::new();
        for part in ast.parts() {
            parts.push(Self::converted(part, text, node));
        }
        node(head, parts, ast.span.clone())
    }

    pub(super) fn name(&self) -> Option<&str> {
        match &self.head {
            Head::Name(name) => Some(name),
            _ => None,
        }
    }

    pub(super) fn number(&self) -> Option<&str> {
        match &self.head {
            Head::Number(number) => Some(number),
            _ => None,
        }
    }

    pub(super) fn is_condition(&self) -> bool {
        matches!(self.head, Head::Compare(_) | Head::And | Head::Or)
    }

    /// What a leading minus stands before, or else the whole.
    pub(super) fn unsigned(&self) -> &Tree {
        match (&self.head, &self.parts[..]) {
            (Head::Sum(_), [only]) => only,
            _ => self,
        }
    }

    /// Calls `visitor` on every node, from left to right.
    pub(super) fn visit<'a>(&'a self, visitor: &mut impl FnMut(&'a Tree)) {
        visitor(self);
        for part in &self.parts {
            part.visit(visitor);
        }
    }

    pub(super) fn has_name(&self, test: impl Fn(&str) -> bool) -> bool {
        let mut found = false;
        self.visit(&mut |part| found = found || part.name().is_some_and(&test));
        found
    }
}
