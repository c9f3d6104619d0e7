//! The conditions of `select`, `edges` and `corners`.

use super::Resolver;
use crate::deck::error::Fault;
use crate::deck::syntax::tree::{Call, Expr, ExprKind};
use crate::deck::{Condition, Gauge, PROPERTIES, Property, Relation, Subject, Unit};

impl Resolver {
    pub(super) fn conditions(
        &mut self,
        subject: Subject,
        written: &[Expr],
    ) -> Option<Vec<Condition>> {
        Vec::from_iter(written.iter().map(|it| self.condition(subject, it))).into_iter().collect()
    }

    fn condition(&mut self, subject: Subject, written: &Expr) -> Option<Condition> {
        let (left, compared) = match &written.value {
            ExprKind::Test(test) => (&test.0, Some((test.1, &test.2))),
            _ => (written, None),
        };
        let (gauge, is_flag) = self.gauge(subject, left)?;
        let (relation, limit) = match compared {
            None if is_flag => (Relation::Equal, 1.into()),
            None => return self.unexpected("a comparison such as `length >= 100nm`", written),
            Some((relation, limit)) if is_flag => {
                (*relation, i128::from(self.truth(limit)?).into())
            }
            Some((relation, limit)) => (*relation, self.measured(limit, gauge.unit)?),
        };
        Some(Condition { gauge, relation, limit })
    }

    /// Also whether it is true or false, and no number.
    fn gauge(&mut self, subject: Subject, written: &Expr) -> Option<(Gauge, bool)> {
        let has = |of: Subject| of == subject || (of, subject) == (Subject::Edge, Subject::Side);
        let known =
            Vec::from_iter(PROPERTIES.iter().filter(|it| has(it.1)).map(|it| (it.0, (it.2, it.3))));
        let ExprKind::Call(call) = &written.value else {
            let (property, unit) = self.choice(written, "property", &known)?;
            return Some((
                Gauge { property, unit: unit.unwrap_or(Unit::Number), modulo: None },
                unit.is_none(),
            ));
        };
        let Call { name, operands, options } = &**call;
        let length = known.iter().find(|it| it.0 == name.value && it.1.1 == Some(Unit::Length));
        let gauge = match (length, &operands[..], &options.settings[..]) {
            (Some(&(_, (property, _))), [], [modulo]) if modulo.key.value == "modulo" => Gauge {
                property,
                unit: Unit::Length,
                modulo: Some(self.positive_length(&modulo.value)?),
            },
            (None, [other], []) if name.value == "neighbours" && subject == Subject::Feature => {
                Gauge {
                    property: Property::Neighbours(self.layer(other)?),
                    unit: Unit::Number,
                    modulo: None,
                }
            }
            _ => {
                let usage = match length {
                    Some(_) => format!("{}(modulo = length)", name.value),
                    None if name.value == "neighbours" => {
                        "select(polygons, neighbours(other) >= 1)".to_owned()
                    }
                    None => name.value.to_owned(),
                };
                return self.report(Fault::WrongOperands { usage }.at(written.span));
            }
        };
        Some((gauge, false))
    }
}
