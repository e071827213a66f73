//! Arithmetic and comparisons. On a value that is not known, the result is not known either.

use super::value::{Key, Kind, Label, Root, Source, Sources, SymbolKind, Value};
use crate::text::tr;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::grammar::action) enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    Equal,
    Unequal,
    Less,
    Greater,
    AtMost,
    AtLeast,
}

impl Operator {
    pub fn of(text: &str) -> Option<Self> {
        Some(match text {
            "+" => Self::Add,
            "-" => Self::Subtract,
            "*" => Self::Multiply,
            "/" => Self::Divide,
            "%" => Self::Remainder,
            "&" => Self::And,
            "|" => Self::Or,
            "^" => Self::Xor,
            "<<" => Self::ShiftLeft,
            ">>" => Self::ShiftRight,
            "==" => Self::Equal,
            "!=" => Self::Unequal,
            "<" => Self::Less,
            ">" => Self::Greater,
            "<=" => Self::AtMost,
            ">=" => Self::AtLeast,
            _ => return None,
        })
    }

    fn compares(self) -> bool {
        matches!(self, Self::Equal | Self::Unequal | Self::Less | Self::Greater | Self::AtMost | Self::AtLeast)
    }
}

/// `None` where C leaves the result undefined, as for a division by zero.
pub(in crate::grammar::action) fn calculate(operator: Operator, left: i64, right: i64) -> Option<i64> {
    Some(match operator {
        Operator::Add => left.wrapping_add(right),
        Operator::Subtract => left.wrapping_sub(right),
        Operator::Multiply => left.wrapping_mul(right),
        Operator::Divide => left.checked_div(right)?,
        Operator::Remainder => left.checked_rem(right)?,
        Operator::And => left & right,
        Operator::Or => left | right,
        Operator::Xor => left ^ right,
        Operator::ShiftLeft => left.checked_shl(right.try_into().ok()?)?,
        Operator::ShiftRight => left.checked_shr(right.try_into().ok()?)?,
        Operator::Equal => (left == right).into(),
        Operator::Unequal => (left != right).into(),
        Operator::Less => (left < right).into(),
        Operator::Greater => (left > right).into(),
        Operator::AtMost => (left <= right).into(),
        Operator::AtLeast => (left >= right).into(),
    })
}

/// Whether a value counts as true, or else what that depends on.
pub(super) fn truth(value: &Value) -> Result<bool, Sources> {
    match value {
        Value::Int(number, _) => Ok(*number != 0),
        Value::Symbol(symbol) if symbol.kind == SymbolKind::Token => Ok(true),
        Value::Table(table) if table.kind != Kind::Foreign => Ok(true),
        Value::Text(_) | Value::Pointer(..) | Value::Function(_) => Ok(true),
        _ => Err(doubts_of([value])),
    }
}

/// What a result of these operands depends on. It is never nothing.
pub(super) fn doubts_of<'v>(operands: impl IntoIterator<Item = &'v Value>) -> Sources {
    let sources: Sources = operands.into_iter().flat_map(Value::doubts).collect();
    if sources.is_empty() { [Source::Lost(tr!("an operation that is not followed").into())].into() } else { sources }
}

pub(super) fn apply(operator: Operator, left: &Value, right: &Value) -> Value {
    use Operator::{Add, Equal, Subtract, Unequal};
    match (operator, left, right) {
        (_, Value::Int(one, label), Value::Int(two, other_label)) => {
            // A character plus a number is a character.
            let characters = [label, other_label].map(|label| matches!(label, Label::Character | Label::Read));
            let is_character = !operator.compares() && (*label == Label::Read || characters[0] != characters[1]);
            match calculate(operator, *one, *two) {
                Some(result) => Value::Int(result, if is_character { Label::Read } else { Label::Plain }),
                None => Value::lost(tr!("a division by zero, or too long a shift")),
            }
        }
        (Equal | Unequal, ..) if let Some(is_equal) = are_equal(left, right).or_else(|| are_equal(right, left)) => {
            Value::int(is_equal == (operator == Equal))
        }
        // A scan will know whether a variable holds this constant.
        (Equal | Unequal, Value::Symbol(symbol), other) | (Equal | Unequal, other, Value::Symbol(symbol))
            if symbol.kind >= SymbolKind::Stored && !other.options().is_empty() && !other.sources().is_empty() =>
        {
            Value::unknown(other.sources())
        }
        _ if let (Some(one), Some(two)) = (left.as_real(), right.as_real()) => on_reals(operator, one, two),
        (Add | Subtract, Value::Length(more), Value::Int(number, _)) => {
            Value::Length(calculate(operator, *more, *number).unwrap_or_default())
        }
        (Subtract, Value::Length(one), Value::Length(two)) => Value::int(one.wrapping_sub(*two)),
        (_, Value::Pointer(root, keys), Value::Pointer(other_root, other_keys))
            if root == other_root
                && let ([owner @ .., Key::Index(one)], [other_owner @ .., Key::Index(two)]) =
                    (&keys[..], &other_keys[..])
                && owner == other_owner =>
        {
            apply(operator, one, two)
        }
        (Subtract, _, Value::Pointer(..) | Value::Text(_)) => Value::unknown(doubts_of([left, right])),
        (Add | Subtract, Value::Pointer(root, keys), _) => match &keys[..] {
            [owner @ .., Key::Index(index)] => {
                let moved =
                    Key::Index(as_number(apply(operator, &as_number(index.clone()), &as_number(right.clone()))));
                Value::Pointer(root.clone(), [owner, &[moved]].concat())
            }
            _ if right.as_int() == Some(0) => left.clone(),
            _ => Value::lost(tr!("a pointer outside its variable")),
        },
        (Add, Value::Text(_), _) => {
            Value::Pointer(Root::Loose(left.clone().into()), vec![Key::Index(as_number(right.clone()))])
        }
        _ => {
            let kept = left.options().into_iter().chain(right.options()).filter_map(|option| match option {
                _ if operator.compares() => None,
                Value::FirstCharacter | Value::AnyCharacter | Value::Int(_, Label::Character | Label::Read) => {
                    Some(Value::AnyCharacter)
                }
                Value::Pointer(..) => Some(option),
                _ => None,
            });
            Value::among(doubts_of([left, right]), kept.collect())
        }
    }
}

fn on_reals(operator: Operator, left: f64, right: f64) -> Value {
    match operator {
        Operator::Add => Value::real(left + right),
        Operator::Subtract => Value::real(left - right),
        Operator::Multiply => Value::real(left * right),
        Operator::Divide => Value::real(left / right),
        _ => match left.partial_cmp(&right).and_then(|order| calculate(operator, order as i64, 0)) {
            Some(holds) if operator.compares() => Value::int(holds),
            _ => Value::lost(tr!("an operation on real numbers")),
        },
    }
}

/// A value as an index: a number with no label, or an unknown one.
pub(super) fn as_number(value: Value) -> Value {
    match value {
        Value::Int(number, _) => Value::int(number),
        Value::Length(_) => value,
        _ => Value::unknown(doubts_of([&value])),
    }
}

/// Whether two values that are not both numbers are equal, if that is certain. Try both orders.
fn are_equal(left: &Value, right: &Value) -> Option<bool> {
    match (left, right) {
        (Value::Symbol(one), Value::Symbol(two)) if one.name == two.name => Some(true),
        (Value::Symbol(one), Value::Symbol(two)) => {
            (one.kind >= SymbolKind::Stored && two.kind >= SymbolKind::Constant).then_some(false)
        }
        (Value::Symbol(symbol), Value::Int(_, Label::Null)) => (symbol.kind > SymbolKind::Setting).then_some(false),
        (Value::Symbol(symbol), Value::Int(_, Label::Named(_))) => (symbol.kind >= SymbolKind::Stored).then_some(false),
        (Value::Symbol(symbol), Value::Int(number, label)) => {
            (symbol.kind == SymbolKind::Token && (*number <= 0 || *label != Label::Plain)).then_some(false)
        }
        (Value::Text(one), Value::Text(two)) => Some(one.units.as_ref().ok()? == two.units.as_ref().ok()?),
        (Value::Function(one), Value::Function(two)) => Some(one == two),
        (Value::Text(_) | Value::Table(_) | Value::Pointer(..) | Value::Function(_), Value::Int(0, _)) => {
            truth(left).ok().map(|_| false)
        }
        _ => None,
    }
}
