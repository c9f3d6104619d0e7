//! A deck as it was written.

use crate::deck::{Comparison, LayerOperator, Relation, Span, Spanned};

pub(in crate::deck) type Word<'a> = Spanned<&'a str>;
pub(in crate::deck) type Statement<'a> = Spanned<StatementKind<'a>>;
pub(in crate::deck) type Expr<'a> = Spanned<ExprKind<'a>>;

/// A statement with a block spans only its heading. A broken one has been reported already, and
/// keeps the name that it seems to define.
pub(in crate::deck) enum StatementKind<'a> {
    Title(Word<'a>),
    Requires(Word<'a>),
    Include(Word<'a>),
    Constant(Word<'a>, Expr<'a>),
    Grid(Expr<'a>),
    Layer(Word<'a>, Expr<'a>),
    Check(Word<'a>, Box<Check<'a>>),
    /// Two layers or three.
    Connect(Vec<Expr<'a>>),
    Device(Expr<'a>),
    Freeze(Expr<'a>),
    Outline(Expr<'a>, Block<'a>),
    Graph {
        kind: &'a str,
        name: Word<'a>,
        layer: Expr<'a>,
        block: Block<'a>,
    },
    Optics(Word<'a>, Block<'a>),
    Routing(Word<'a>, Block<'a>),
    Template(Word<'a>, Template),
    Use(Call<'a>),
    For(Vec<Word<'a>>, Expr<'a>, Body<'a>),
    /// An `else` has no condition.
    If(Vec<(Option<Expr<'a>>, Body<'a>)>),
    Group(Word<'a>, Body<'a>),
    Example(Word<'a>, Body<'a>),
    Draw(Expr<'a>, Vec<Spanned<Call<'a>>>),
    /// Their names, and their layout.
    Cells(Expr<'a>, Expr<'a>),
    /// `breaks`, `passes` or `allows`.
    Expectation(&'a str, Vec<Spanned<Expected<'a>>>),
    BrokenDefinition(&'a str),
    /// An include or a compound statement, which could have defined anything.
    BrokenDefinitions,
}

pub(in crate::deck) type Body<'a> = Spanned<Vec<Statement<'a>>>;

/// It outlives its file's tree, so its body is parsed again at each use.
#[derive(Clone)]
pub(in crate::deck) struct Template {
    pub parameters: Vec<Spanned<String>>,
    pub body: Span,
    /// The body is an expression, and no statements.
    pub is_function: bool,
}

pub(in crate::deck) enum Expected<'a> {
    Rule(Call<'a>),
    Glob(&'a str),
}

pub(in crate::deck) struct Check<'a> {
    pub measure: Spanned<Call<'a>>,
    pub comparison: Spanned<Comparison>,
    pub limit: Expr<'a>,
    pub note: Option<Word<'a>>,
}

#[derive(Default)]
pub(in crate::deck) struct Block<'a> {
    pub settings: Vec<Setting<'a>>,
    pub fixes: Vec<Fix<'a>>,
    /// A syntax error may have swallowed settings, so none should be called missing.
    pub damaged: bool,
}

pub(in crate::deck) struct Setting<'a> {
    pub key: Word<'a>,
    pub value: Expr<'a>,
}

impl Setting<'_> {
    pub fn span(&self) -> Span {
        self.key.span.to(self.value.span)
    }
}

pub(in crate::deck) struct Fix<'a> {
    pub kind: Word<'a>,
    pub block: Block<'a>,
    pub span: Span,
}

/// A chain is the operators at one level of parentheses, kept flat so that length costs no stack.
pub(in crate::deck) enum ExprKind<'a> {
    Quantity { number: &'a str, unit: &'a str },
    GdsLayer(&'a str),
    Name(&'a str),
    Text(&'a str),
    Test(Box<(Expr<'a>, Spanned<Relation>, Expr<'a>)>),
    Call(Box<Call<'a>>),
    List(Vec<Expr<'a>>),
    Negated(Box<Expr<'a>>),
    Chain(Box<Expr<'a>>, Vec<(Spanned<Operator>, Expr<'a>)>),
}

pub(in crate::deck) struct Call<'a> {
    pub name: Word<'a>,
    pub operands: Vec<Expr<'a>>,
    pub options: Block<'a>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::deck) enum Operator {
    Layer(LayerOperator),
    Arithmetic(Arithmetic),
}

#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u8)]
pub(in crate::deck) enum Arithmetic {
    Add = b'+',
    Subtract = b'-',
    Multiply = b'*',
    Divide = b'/',
}
