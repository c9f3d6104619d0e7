//! Of the cheapest answers, one that recolours little of an earlier one.

use super::features::Trees;
use super::model::Model;
use super::rails::{self, Joined};
use super::repeats::Doubt;
use super::tables::Value;
use super::{Proving, Run, answer};
use crate::colour::{Colour, Problem, Solution, Solver};

impl Solver {
    /// For three or four colours. No connected part gets dearer, so the bound still holds.
    pub(crate) fn keep(
        self,
        problem: &Problem,
        earlier: &[Option<Colour>],
        solution: &mut Solution,
    ) {
        let (absent, mut best) =
            (problem.colours.count() as Value, answer::values(problem, solution));
        let wish = |node: usize| earlier[node].map(|colour| colour.index() as Value);
        let unwished =
            |node: usize, value: Value| value != absent && wish(node).is_some_and(|it| it != value);
        let plain = best.clone();
        for order in problem.colours.orders() {
            let renamed = plain
                .iter()
                .map(|&it| order.get(usize::from(it)).map_or(it, |it| it.index() as Value));
            answer::take_better(problem, &mut best, &Vec::from_iter(renamed), unwished);
        }
        let unchanged = best
            .iter()
            .enumerate()
            .map(|(node, &it)| wish(node).filter(|_| it != absent).unwrap_or(it));
        let unchanged: Vec<Value> = unchanged.collect();
        answer::take_better(problem, &mut best, &unchanged, unwished);

        if best.iter().enumerate().any(|(node, &value)| unwished(node, value)) {
            let (trees, mut run) = (Trees::new(problem), Run::new(self));
            let is_rail = rails::of(&trees);
            let joined = Joined::new(problem, &trees, |a, b| {
                let is_whole = |values: &&Vec<Value>| values[a as usize] == values[b as usize];
                is_rail.as_ref().is_some_and(|it| it(a))
                    && [&plain, &unchanged].iter().all(is_whole)
            });
            let mut model = Model::new(
                &joined.problem,
                &Trees::new(&joined.problem),
                Doubt::Charges,
                &mut run.tables,
            );
            let wishes = joined.joined(earlier).into_iter().zip(0..);
            model.add_wishes(
                wishes.filter_map(|(it, node)| Some((node, it?.index() as Value))),
                absent,
                &mut run.tables,
            );
            let nearest =
                run.minimise(&model, Proving::Nothing, |_| Some(joined.joined(&unchanged)));
            let nearest = joined.parted(&nearest.values);
            answer::take_better(problem, &mut best, &nearest, unwished);
        }
        let Solution { lower_bound, optimal, handed_over, .. } = *solution;
        *solution =
            Solution { lower_bound, optimal, handed_over, ..answer::solution(problem, &best) };
    }
}
