//! Builds a predicate's tree by precedence climbing. Names mean nothing yet.

use super::tokens::{Kind, Token, not_an_operator};
use super::{MOST_LEVELS, Mistake};
use crate::support::suggestion;
use crate::v1::Operator;

pub(super) struct Node<'a> {
    pub form: Form<'a>,
    /// The operator, the function's name or the leaf.
    pub token: Token<'a>,
    levels: usize,
}

pub(super) enum Form<'a> {
    Number(f64),
    Truth(bool),
    Time,
    Parameter(&'a str),
    /// An attribute and its members, or an enumerator.
    Path(Vec<Name<'a>>),
    /// An attribute of a named object. An empty class stands for the watched one.
    Named {
        class: Vec<Name<'a>>,
        object: Name<'a>,
        path: Vec<Name<'a>>,
    },
    Apply(Operator, Vec<Node<'a>>),
}

pub(super) struct Name<'a> {
    pub text: &'a str,
    pub offset: usize,
}

/// From the loosest to the tightest. Signs, `!` and `^` are tighter still.
const INFIX: [&[(&str, Operator)]; 5] = [
    &[("||", Operator::Or)],
    &[("&&", Operator::And)],
    COMPARISONS,
    &[("+", Operator::Add), ("-", Operator::Subtract)],
    &[("*", Operator::Multiply), ("/", Operator::Divide), ("%", Operator::Remainder)],
];

const COMPARISONS: &[(&str, Operator)] = &[
    ("<", Operator::Less),
    ("<=", Operator::LessOrEqual),
    (">", Operator::Greater),
    (">=", Operator::GreaterOrEqual),
    ("==", Operator::Equal),
    ("!=", Operator::NotEqual),
];

const FUNCTIONS: [(&str, Operator); 18] = [
    ("abs", Operator::Abs),
    ("min", Operator::Min),
    ("max", Operator::Max),
    ("sqrt", Operator::Sqrt),
    ("exp", Operator::Exp),
    ("ln", Operator::Ln),
    ("log10", Operator::Log10),
    ("hypot", Operator::Hypot),
    ("floor", Operator::Floor),
    ("ceil", Operator::Ceil),
    ("sin", Operator::Sin),
    ("cos", Operator::Cos),
    ("tan", Operator::Tan),
    ("asin", Operator::Asin),
    ("acos", Operator::Acos),
    ("atan", Operator::Atan),
    ("atan2", Operator::Atan2),
    ("tanh", Operator::Tanh),
];

/// `tokens` must end with [`Kind::End`].
pub(super) fn parse<'a>(tokens: &[Token<'a>]) -> Result<Node<'a>, Mistake> {
    let mut parser = Parser { tokens, nesting: 0 };
    let tree = parser.infix(0)?;
    match parser.peek().kind {
        Kind::End => Ok(tree),
        Kind::Symbol(")") => Err(Mistake::new(parser.peek().offset, "this `)` closes nothing")),
        _ => Err(parser.expected("an operator")),
    }
}

struct Parser<'t, 'a> {
    tokens: &'t [Token<'a>],
    nesting: usize,
}

impl<'a> Parser<'_, 'a> {
    fn peek(&self) -> Token<'a> {
        self.tokens[0]
    }

    fn next(&mut self) -> Token<'a> {
        let token = self.peek();
        if token.kind != Kind::End {
            self.tokens = &self.tokens[1..];
        }
        token
    }

    fn eat(&mut self, symbol: &str) -> Option<Token<'a>> {
        (self.peek().kind == Kind::Symbol(symbol)).then(|| self.next())
    }

    fn expected(&self, what: &str) -> Mistake {
        let Token { kind, text, offset } = self.peek();
        let cause = match kind {
            Kind::Word("and" | "AND") => not_an_operator(text, "&&"),
            Kind::Word("or" | "OR") => not_an_operator(text, "||"),
            Kind::End => format!("the text ends where {what} should be"),
            _ => format!("expected {what}, found `{text}`"),
        };
        Mistake::new(offset, cause)
    }

    /// The operator that comes next, with its rank in [`INFIX`].
    fn operator(&self) -> Option<(usize, Operator)> {
        INFIX.iter().enumerate().find_map(|(rank, operators)| {
            let found = operators.iter().find(|(it, _)| self.peek().kind == Kind::Symbol(it));
            found.map(|&(_, operator)| (rank, operator))
        })
    }

    fn infix(&mut self, loosest: usize) -> Result<Node<'a>, Mistake> {
        let mut left = self.prefix()?;
        while let Some((rank, operator)) = self.operator().filter(|&(rank, _)| rank >= loosest) {
            let token = self.next();
            let mut operands = vec![left, self.infix(rank + 1)?];
            while matches!(operator, Operator::And | Operator::Or) && self.eat(token.text).is_some()
            {
                operands.push(self.infix(rank + 1)?);
            }
            if INFIX[rank] == COMPARISONS && self.operator().is_some_and(|(next, _)| next == rank) {
                let cause = "comparisons do not chain; write `a < b && b < c`";
                return Err(Mistake::new(self.peek().offset, cause));
            }
            left = apply(operator, token, operands)?;
        }
        Ok(left)
    }

    /// Every cycle in the grammar passes through here, so this bounds the stack.
    fn prefix(&mut self) -> Result<Node<'a>, Mistake> {
        self.nesting += 1;
        if self.nesting > MOST_LEVELS {
            return Err(Mistake::too_deep(self.peek().offset));
        }
        let node = if let Some(token) = self.eat("-") {
            apply(Operator::Negate, token, vec![self.prefix()?])
        } else if let Some(token) = self.eat("!") {
            apply(Operator::Not, token, vec![self.prefix()?])
        } else if self.eat("+").is_some() {
            self.prefix()
        } else {
            let base = self.atom()?;
            match self.eat("^") {
                Some(token) => apply(Operator::Power, token, vec![base, self.prefix()?]),
                None => Ok(base),
            }
        };
        self.nesting -= 1;
        node
    }

    fn atom(&mut self) -> Result<Node<'a>, Mistake> {
        if self.eat("(").is_some() {
            let inner = self.infix(0)?;
            return self.eat(")").map(|_| inner).ok_or_else(|| self.expected("`)`"));
        }
        let token = self.peek();
        let following = self.tokens.get(1).map(|it| it.kind);
        let form = match token.kind {
            Kind::Number(number) if number.is_finite() => Form::Number(number),
            Kind::Number(_) => {
                let cause = "this number is too large; the limit is about 1.8e308";
                return Err(Mistake::new(token.offset, cause));
            }
            Kind::Parameter(name) => Form::Parameter(name),
            Kind::Word("true") => Form::Truth(true),
            Kind::Word("false") => Form::Truth(false),
            Kind::Word("pi") => Form::Number(std::f64::consts::PI),
            Kind::Word("time") => Form::Time,
            Kind::Word("not" | "NOT") => {
                return Err(Mistake::new(token.offset, not_an_operator(token.text, "!")));
            }
            Kind::Word(_) if following == Some(Kind::Symbol("(")) => return self.call(),
            Kind::Word(_) | Kind::Quoted(_) | Kind::Symbol("@") => return self.path(),
            Kind::Symbol(_) | Kind::End => return Err(self.expected("a number, a name or `(`")),
        };
        Ok(Node { form, token: self.next(), levels: 1 })
    }

    fn path(&mut self) -> Result<Node<'a>, Mistake> {
        let token = self.peek();
        let names = if token.kind == Kind::Symbol("@") { Vec::new() } else { self.names()? };
        if self.eat("@").is_none() {
            return Ok(Node { form: Form::Path(names), token, levels: 1 });
        }
        let object = self.name("an object's name")?;
        self.eat(".").ok_or_else(|| self.expected("`.` and an attribute"))?;
        let form = Form::Named { class: names, object, path: self.names()? };
        Ok(Node { form, token, levels: 1 })
    }

    fn names(&mut self) -> Result<Vec<Name<'a>>, Mistake> {
        let mut names = Vec::new();
        loop {
            names.push(self.name("a member's name")?);
            if self.eat(".").is_none() {
                return Ok(names);
            }
        }
    }

    fn name(&mut self, what: &str) -> Result<Name<'a>, Mistake> {
        let (Kind::Word(text) | Kind::Quoted(text)) = self.peek().kind else {
            return Err(self.expected(what));
        };
        Ok(Name { text, offset: self.next().offset })
    }

    fn call(&mut self) -> Result<Node<'a>, Mistake> {
        let (token, _bracket) = (self.next(), self.next());
        let name = token.text;
        let Some(&(_, operator)) = FUNCTIONS.iter().find(|(it, _)| *it == name) else {
            let cure = match name {
                "log" => "write `ln` or `log10`".to_owned(),
                "pow" => "write `a ^ b`".to_owned(),
                _ => suggestion(name, FUNCTIONS.map(|(it, _)| it)),
            };
            return Err(Mistake::new(
                token.offset,
                format!("there is no function `{name}`; {cure}"),
            ));
        };
        let mut operands = vec![self.infix(0)?];
        while self.eat(",").is_some() {
            operands.push(self.infix(0)?);
        }
        self.eat(")").ok_or_else(|| self.expected("`,` or `)`"))?;
        let (counts, wanted) = match operator {
            Operator::Min | Operator::Max => (2..=usize::MAX, "two or more numbers"),
            Operator::Atan2 | Operator::Hypot => (2..=2, "two numbers"),
            _ => (1..=1, "one number"),
        };
        if !counts.contains(&operands.len()) {
            let cause = format!("`{name}` takes {wanted}, not {}", operands.len());
            return Err(Mistake::new(token.offset, cause));
        }
        apply(operator, token, operands)
    }
}

fn apply<'a>(
    operator: Operator,
    token: Token<'a>,
    operands: Vec<Node<'a>>,
) -> Result<Node<'a>, Mistake> {
    let levels = 1 + operands.iter().map(|it| it.levels).max().unwrap_or(0);
    if levels > MOST_LEVELS {
        return Err(Mistake::too_deep(token.offset));
    }
    Ok(Node { form: Form::Apply(operator, operands), token, levels })
}
