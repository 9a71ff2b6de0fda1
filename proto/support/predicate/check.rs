//! Gives a predicate's names their meanings, and keeps numbers and conditions apart.

use super::inputs::{Enumeration, Inputs};
use super::syntax::{Form, Name, Node};
use super::{Compiled, Mistake};
use crate::Model;
use crate::support::suggestion;
use crate::v1::{Expression, Operator, Predicate};

#[derive(Clone, Copy)]
enum Type<'a> {
    Number,
    Condition,
    /// Counts as a number, and as a condition if it is a boolean.
    Enumerated(Enumeration<'a>),
}

impl Type<'_> {
    fn is_number(self) -> bool {
        !matches!(self, Self::Condition)
    }

    fn is_condition(self) -> bool {
        match self {
            Self::Number => false,
            Self::Condition => true,
            Self::Enumerated(enumeration) => enumeration.is_boolean(),
        }
    }
}

type Typed<'a> = (Expression, Type<'a>);

pub(super) fn check(
    tree: &Node<'_>,
    text: &str,
    model: &Model,
    class: u32,
) -> Result<Compiled, Mistake> {
    let mut checker = Checker { inputs: Inputs::new(model, class), parameters: Vec::new() };
    let condition = Some(checker.condition(tree, "a predicate must be a condition")?);
    let predicate = Predicate { text: text.to_owned(), condition, inputs: checker.inputs.list };
    Ok(Compiled { predicate, sources: checker.inputs.sources, parameters: checker.parameters })
}

struct Checker<'a> {
    inputs: Inputs<'a>,
    parameters: Vec<String>,
}

impl<'a> Checker<'a> {
    fn any(&mut self, node: &Node<'_>) -> Result<Typed<'a>, Mistake> {
        let leaf = |operator, index| Expression { index, ..expression(operator, Vec::new()) };
        let input = |(index, enumeration): (u32, Option<Enumeration<'a>>)| {
            (leaf(Operator::Input, index), enumeration.map_or(Type::Number, Type::Enumerated))
        };
        Ok(match &node.form {
            &Form::Number(number) => (constant(number), Type::Number),
            &Form::Truth(truth) => (constant(truth.into()), Type::Condition),
            Form::Time => (leaf(Operator::Time, 0), Type::Number),
            Form::Parameter(name) => {
                (leaf(Operator::Parameter, self.parameter(name)), Type::Number)
            }
            Form::Path(path) => input(self.inputs.add(path)?),
            Form::Named { class, object, path } => {
                input(self.inputs.add_named(class, object, path)?)
            }
            Form::Apply(operator, operands) => self.apply(*operator, node, operands)?,
        })
    }

    fn parameter(&mut self, name: &str) -> u32 {
        let index = self.parameters.iter().position(|it| it == name).unwrap_or_else(|| {
            self.parameters.push(name.to_owned());
            self.parameters.len() - 1
        });
        index as u32
    }

    fn apply(
        &mut self,
        operator: Operator,
        node: &Node<'_>,
        operands: &[Node<'_>],
    ) -> Result<Typed<'a>, Mistake> {
        use Operator::{And, Equal, Greater, GreaterOrEqual, Less, LessOrEqual, Not, NotEqual, Or};
        let symbol = node.token.text;
        let (operands, result) = match (operator, operands) {
            (Equal | NotEqual | Less | LessOrEqual | Greater | GreaterOrEqual, [left, right]) => {
                (self.compare(operator, node, left, right), Type::Condition)
            }
            (And | Or | Not, _) => {
                let rule = match operator {
                    Not => "`!` applies to a condition, as in `!(a > b)`".to_owned(),
                    _ => format!("`{symbol}` joins conditions"),
                };
                (operands.iter().map(|it| self.condition(it, &rule)).collect(), Type::Condition)
            }
            _ => (operands.iter().map(|it| self.number(it, symbol)).collect(), Type::Number),
        };
        Ok((expression(operator, operands?), result))
    }

    fn condition(&mut self, node: &Node<'_>, rule: &str) -> Result<Expression, Mistake> {
        let what = match self.any(node)? {
            (expression, found) if found.is_condition() => return Ok(expression),
            (_, Type::Enumerated(_)) => "an enumeration; compare it with an enumerator",
            _ => "a number; compare it with something",
        };
        Err(Mistake::new(node.token.offset, format!("{rule}, and this is {what}")))
    }

    fn number(&mut self, node: &Node<'_>, user: &str) -> Result<Expression, Mistake> {
        match self.any(node)? {
            (expression, found) if found.is_number() => Ok(expression),
            _ => Err(not_a_number(node, user)),
        }
    }

    fn compare(
        &mut self,
        operator: Operator,
        node: &Node<'_>,
        left: &Node<'_>,
        right: &Node<'_>,
    ) -> Result<Vec<Expression>, Mistake> {
        // An enumerator gets its meaning from the other side, which must be checked first.
        let is_attribute = |node| lone_name(node).map(|name| self.inputs.is_attribute(name.text));
        let swapped = is_attribute(left) == Some(false)
            && matches!(right.form, Form::Path(_) | Form::Named { .. })
            && is_attribute(right) != Some(false);
        let (first, second) = if swapped { (right, left) } else { (left, right) };
        let (one, one_type) = self.any(first)?;
        let (other, other_type) = self.beside(second, one_type)?;

        let is_equality = matches!(operator, Operator::Equal | Operator::NotEqual);
        if let (Type::Enumerated(one), Type::Enumerated(other)) = (one_type, other_type)
            && one.name != other.name
            && !(one.is_boolean() && other.is_boolean())
        {
            let cause = format!(
                "`{}` and `{}` are different enumerations; compare each with an enumerator",
                one.name, other.name
            );
            return Err(Mistake::new(node.token.offset, cause));
        }
        if !(is_equality && one_type.is_condition() && other_type.is_condition()) {
            for (side, found) in [(first, one_type), (second, other_type)] {
                if !found.is_number() {
                    return Err(not_a_number(side, node.token.text));
                }
            }
        }
        Ok(if swapped { vec![other, one] } else { vec![one, other] })
    }

    /// Checks one side of a comparison, where the other side's enumerators are in scope.
    fn beside(&mut self, node: &Node<'_>, other: Type<'a>) -> Result<Typed<'a>, Mistake> {
        let (Some(&Name { text, offset }), Type::Enumerated(enumeration)) =
            (lone_name(node), other)
        else {
            return self.any(node);
        };
        let enumerators = &enumeration.definition.enumerators;
        let cause = match enumerators.iter().find(|it| it.name == text).map(|it| &it.values[..]) {
            Some(&[value]) => return Ok((constant(value as f64), other)),
            Some(_) => format!("`{text}` does not stand for one value; compare with numbers"),
            None if self.inputs.is_attribute(text) => return self.any(node),
            None => {
                let cure = suggestion(text, enumerators.iter().map(|it| it.name.as_str()));
                format!("`{}` has no enumerator `{text}`; {cure}", enumeration.name)
            }
        };
        Err(Mistake::new(offset, cause))
    }
}

fn lone_name<'n, 'a>(node: &'n Node<'a>) -> Option<&'n Name<'a>> {
    match &node.form {
        Form::Path(path) if path.len() == 1 => path.first(),
        _ => None,
    }
}

fn not_a_number(node: &Node<'_>, user: &str) -> Mistake {
    let cause =
        format!("`{user}` needs a number here, not a condition; join conditions with `&&` or `||`");
    Mistake::new(node.token.offset, cause)
}

fn expression(operator: Operator, operands: Vec<Expression>) -> Expression {
    Expression { operator: operator.into(), operands, ..Expression::default() }
}

fn constant(constant: f64) -> Expression {
    Expression { constant, ..expression(Operator::Constant, Vec::new()) }
}
