//! Populations: births, deaths, messages, counts, conditions and variables of their own.

use super::assert_near;
use tidelock_kit::{AgentId, Error, Model, Population, Statechart, at_least, var};

#[derive(Default)]
struct Town {
    people: Population<Person>,
    friend: Option<AgentId>,
    goods: u32,
    reservoir: f64,
    times: Vec<f64>,
    log: Vec<String>,
}

#[derive(Default)]
struct Person {
    number: f64,
    level: f64,
}

#[derive(PartialEq)]
struct Hello;

fn town(count: u32, chart: Statechart<Town>) -> Model<Town> {
    let people = (1..=count).map(|number| Person { number: number.into(), level: 0.0 });
    let mut town = Town { people: people.collect(), ..Town::default() };
    town.friend = town.people.iter().next().map(|(id, _)| id);
    let mut model = Model::new(town);
    model.agents(var!(people), chart);
    model
}

fn chart(states: &[&str]) -> Statechart<Town> {
    let mut chart = Statechart::new("person");
    states.iter().for_each(|name| _ = chart.state(name));
    chart
}

fn stamp(town: &mut Town, now: &mut tidelock_kit::Now) {
    town.times.push(now.time());
}

#[test]
fn counts_follow_nested_and_parallel_states() {
    let mut person = chart(&["alive"]);
    person.state("alive").parallel();
    for (state, parent) in
        [("age", "alive"), ("work", "alive"), ("young", "age"), ("old", "age"), ("idle", "work")]
    {
        person.state(state).inside(parent);
    }
    person.state("dead").on_entry(|town, _| town.people.remove_me());
    person.transition("young", "old").after_with(|town, _| town.people.me().number);
    person.transition("old", "dead").after(5.0);
    let town = town(10, person).run(7.5).unwrap();
    let counts = ["alive", "young", "old", "idle", "dead"].map(|it| town.people.count(it));
    assert_eq!((town.people.len(), counts), (8, [8, 3, 5, 8, 0]));
    for (id, person) in town.people.iter() {
        assert_eq!(town.people.is_in(id, "old"), person.number < 7.5);
    }
}

#[test]
#[should_panic = "the population has no state `awak`; did you mean `awake`?"]
fn counting_an_unknown_state_suggests_the_nearest() {
    town(1, chart(&["awake"])).run(0.0).unwrap().people.count("awak");
}

#[test]
fn a_successor_gets_neither_the_messages_nor_the_timeouts_of_the_dead() {
    let mut person = chart(&["alive"]);
    person
        .state("alive")
        .on_exit(|town, _| town.log.push(format!("{} left", town.people.me().number)));
    person.internal("alive").on(Hello).then(|town, _| town.log.push("heard".into()));
    person.internal("alive").after(3.0).then(stamp);
    let mut model = town(1, person);
    model.at(0.0, |town, _| town.people.send_after(2.5, town.friend.unwrap(), Hello));
    model.at(1.0, |town, _| assert!(town.people.remove(town.friend.unwrap())));
    model.at(2.0, |town, _| {
        town.people.add(Person::default());
        town.people.send(town.friend.unwrap(), Hello);
        assert!(!town.people.remove(town.friend.unwrap()));
    });
    let town = model.run(10.0).unwrap();
    assert_eq!((town.log, town.times), (vec!["1 left".to_owned()], vec![5.0]));
    assert_eq!((town.people.len(), town.people.undelivered()), (1, 2));
    assert!(town.people.get(town.friend.unwrap()).is_none());
}

#[test]
fn turnover_leaves_nothing_behind() {
    let mut person = chart(&["alive"]);
    person.internal("alive").after(1e9);
    person.internal("alive").after(1.0).then(|town, _| {
        town.people.remove_me();
        town.people.add(Person::default());
    });
    let town = town(10, person).run(2000.0).unwrap();
    // An id's low half is the place of its data. One more is in use while an agent is replaced.
    let place = |id: AgentId| {
        format!("{id:?}").trim_matches(|it: char| !it.is_numeric()).parse::<u64>().unwrap() as u32
    };
    assert_eq!(town.people.iter().filter(|(id, _)| place(*id) <= 10).count(), 10);
}

#[test]
fn messages_reach_one_agent_or_all() {
    struct Letter(Option<AgentId>);
    let mut person = chart(&["deaf", "heard"]);
    person.transition("deaf", "heard").on(Hello);
    person.internal("heard").on_matching(|_, _: &Letter| true).then(|town, _| town.goods += 1);
    let mut model =
        Model::new(Town { people: (0..5).map(|_| Person::default()).collect(), ..Town::default() });
    model.agents(var!(people), person).address(|_, letter: &Letter| letter.0);
    let mut run = model.start().unwrap();
    run.send(Hello).unwrap();
    assert_eq!(run.state().people.count("heard"), 5);
    run.send(Letter(None)).unwrap();
    run.send(Letter(run.state().people.iter().last().map(|(id, _)| id))).unwrap();
    assert_eq!(run.state().goods, 1);
}

#[test]
fn only_those_in_a_state_are_chosen_from_it() {
    let mut person = chart(&["deaf", "heard"]);
    person.transition("deaf", "heard").on(Hello);
    let mut model = town(20, person);
    model.every(1.0, |town, now| match town.people.choose_in("deaf", now.random("choice")) {
        Some(deaf) => town.people.send(deaf, Hello),
        None => town.times.push(now.time()),
    });
    assert_eq!(model.run(21.0).unwrap().times, [20.0, 21.0]);
}

#[test]
fn a_condition_is_tested_again_for_each_agent_and_needs_no_wake_up_call() {
    let mut person = chart(&["wanting", "owning"]);
    person
        .transition("wanting", "owning")
        .when(|town| town.goods > 0)
        .then(|town, _| town.goods -= 1);
    let mut model = town(5, person);
    model.at(1.0, |town, _| town.goods = 3);
    let town = model.run(2.0).unwrap();
    assert_eq!((town.people.count("owning"), town.goods), (3, 0));
}

#[test]
fn each_agent_has_its_own_equations_and_crossings() {
    let mut person = chart(&["filling", "full"]);
    person.state("filling").flow(var!(reservoir), var!(people.me_mut().level), |town| {
        town.people.me().number * (2.0 - town.people.me().level)
    });
    person
        .transition("filling", "full")
        .when(|town| at_least(town.people.me().level, 1.0))
        .then(stamp);
    let town = town(3, person).run(5.0).unwrap();
    assert_near(&town.times, &[3.0, 2.0, 1.0].map(|pace| 2_f64.ln() / pace), 1e-8);
    assert_near(&[town.reservoir], &[-3.0], 1e-8);
}

#[test]
fn in_steps_timeouts_and_conditions_wait_for_a_step() {
    let mut person = chart(&["a", "b", "c", "d"]);
    person.transition("a", "b").after(0.25).then(stamp);
    person.transition("b", "c").after(0.3).then(stamp);
    person.transition("c", "d").when(|town| town.goods > 0).then(stamp);
    let mut model =
        Model::new(Town { people: [Person::default()].into_iter().collect(), ..Town::default() });
    model.agents(var!(people), person).in_steps(0.1);
    model.at(0.84, |town, _| town.goods = 1);
    assert_near(&model.run(2.0).unwrap().times, &[0.3, 0.6, 0.9], 1e-12);
}

#[test]
fn runaway_births_and_messages_end_in_errors() {
    let mut person = chart(&["alive"]);
    person.internal("alive").every(1.0).then(|town, _| _ = town.people.add(Person::default()));
    let mut model =
        Model::new(Town { people: [Person::default()].into_iter().collect(), ..Town::default() });
    model.agents(var!(people), person).max_agents(100);
    let error = model.run(1e3).err().unwrap().to_string();
    assert!(
        error.starts_with("at time 7,") && error.contains("`people` has more than 100 agents"),
        "{error}"
    );

    let mut person = chart(&["alive"]);
    person.state("alive").on_entry(|town, _| town.people.broadcast(Hello));
    person.transition("alive", "alive").on(Hello);
    let mut model = town(1, person);
    model.max_chain(50);
    assert!(matches!(model.run(1.0), Err(Error::EndlessLoop { limit: 50, .. })));
}

#[test]
fn mistakes_are_found_at_the_start() {
    let mut twice = town(1, chart(&["a"]));
    twice.agents(var!(people), chart(&["b"]));
    let mut stepless = Model::new(Town::default());
    stepless.agents(var!(people), chart(&["a"])).in_steps(0.0);
    for (model, expected) in [
        (twice, "`people` is given two statecharts"),
        (stepless, "the step of `people` is 0"),
        (town(1, chart(&[])), "statechart `person` has 0 states"),
    ] {
        let error = model.start().err().unwrap().to_string();
        assert!(error.contains(expected), "{error}");
    }
}
