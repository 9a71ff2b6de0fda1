//! The federate that holds one strip of the world.
//!
//! It runs its animals alone up to the next exchange, which has two rounds at one logical time:
//!
//! 1. Each strip shows its births, moves and deaths, and says which hares of others it pounced on.
//! 2. Each gives a hare to the first that pounced on it, and hands over the animals that have left.
//!
//! An animal is an object, and dies only where that is owned. So none can die twice.

use super::animals::{Animal, ELBOW_ROOM, Ledger, World};
use super::border::{self, News, Species};
use super::layout::Layout;
use super::{Parameters, Tally};
use crate::{Context, Failure};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeMap, BTreeSet, HashMap};
use tidelock_federate::event::{Acquisition, Interaction};
use tidelock_federate::{Advance, Builder, Envelope, Event, Federate, Object, Region};
use tidelock_kit::{AgentId, Simulation};

type Result<T = ()> = std::result::Result<T, Failure>;

#[derive(Serialize, Deserialize)]
struct Place {
    x: f64,
    y: f64,
}

#[derive(Serialize, Deserialize)]
struct Pounce {
    hare: String,
    lynx: AgentId,
    strip: usize,
}

#[derive(Serialize, Deserialize)]
struct Catch {
    lynx: AgentId,
}

/// What went on at a strip's border.
#[derive(Default, Serialize)]
struct Traffic {
    departures: u64,
    arrivals: u64,
    pounces: u64,
    catches: u64,
}

#[derive(Serialize)]
struct Report {
    #[serde(flatten)]
    ledger: Ledger,
    #[serde(flatten)]
    traffic: Traffic,
}

struct Strip {
    federate: Federate,
    simulation: Simulation<World>,
    number: usize,
    layout: Layout,
    /// Each strip's land.
    lands: Vec<Region>,
    /// Its animals, each with its object and the place that others know it at.
    shown: BTreeMap<(Species, AgentId), (Object, [f64; 2])>,
    /// Its hares and others' hares, by their objects' names.
    hares: HashMap<String, AgentId>,
    sightings: HashMap<String, AgentId>,
    /// The name and place of each sighting.
    sighted: BTreeMap<AgentId, (String, [f64; 2])>,
    traffic: Traffic,
}

pub(super) async fn run(builder: Builder, context: Context) -> Result {
    let mut federate = builder.lookahead(0.0).skips_synchronization_points().join().await?;
    let parameters: Parameters = federate.parameters()?;
    let (number, layout) = (context.copy(), Layout::new(&parameters));
    let lands =
        (0..parameters.partitions).map(|it| federate.create_region(&[("X", layout.land(it))]));
    let lands = lands.collect::<std::result::Result<Vec<_>, _>>()?;
    let home = *lands.get(number).ok_or("there are more strips than `partitions`")?;
    let reach = parameters.hunting_range.max(parameters.hare_range + ELBOW_ROOM);
    for range in layout.surroundings(number, reach) {
        let region = federate.create_region(&[("X", range)])?;
        federate.subscribe_class_in("Hare", &[], &[region])?;
    }
    federate.subscribe_in::<Pounce>(&[home])?;
    federate.subscribe_in::<Catch>(&[home])?;
    for class in ["Hare", "Lynx", "Pounce", "Catch", "Tally"] {
        federate.publish_class(class, &[])?;
    }

    let mut model = border::model(parameters, number)?;
    model.seed(federate.seed().rotate_left(16) ^ number as u64);
    let (shown, hares, sightings, sighted, traffic) = Default::default();
    let simulation = model.start()?;
    let mut strip = Strip {
        federate,
        simulation,
        number,
        layout,
        lands,
        shown,
        hares,
        sightings,
        sighted,
        traffic,
    };
    for time in parameters.exchanges() {
        strip.exchange(time).await?;
    }
    let Strip { mut federate, simulation, traffic, .. } = strip;
    let name = federate.name().to_owned();
    federate.report(&name, &Report { ledger: simulation.state().ledger, traffic })?;
    Ok(federate.resign().await?)
}

impl Strip {
    async fn exchange(&mut self, time: f64) -> Result {
        self.simulation.run_until(time)?;
        let envelope = Envelope::at(time);
        self.show_changes(&envelope)?;
        self.pounce(&envelope)?;
        let events = self.federate.advance(Advance::TimeAvailable, time).await?;
        self.hear(events)?;

        let World { hares, lynx, .. } = self.simulation.state();
        self.federate.send(&Tally { hares: hares.len() as f64, lynx: lynx.len() as f64 })?;
        self.hand_over_strays()?;
        let events = self.federate.advance_to(time).await?;
        let lucky = self.hear(events)?;
        Ok(self.simulation.send(News::Caught(lucky))?)
    }

    fn show_changes(&mut self, envelope: &Envelope<'_>) -> Result {
        let (world, federate) = (self.simulation.state(), &mut self.federate);
        let dead =
            self.shown.extract_if(.., |&(species, id), _| !world.species(species).contains(id));
        for (_, (object, _)) in dead {
            self.hares.remove(object.name());
            federate.delete_with(&object, envelope.clone())?;
        }
        for species in [Species::Hare, Species::Lynx] {
            for (id, &Animal { place: place @ [x, y], .. }) in world.species(species).iter() {
                let object = match (self.shown.get(&(species, id)), species) {
                    (Some((_, known)), _) if *known == place => continue,
                    (Some((object, _)), _) => object.clone(),
                    (None, Species::Lynx) => federate.register_unnamed("Lynx")?,
                    (None, Species::Hare) => {
                        // A hare never moves, so its region is not needed again.
                        let spot = federate.create_region(&[("X", x..x)])?;
                        let object = federate.register_unnamed_in("Hare", &[spot])?;
                        federate.delete_region(spot)?;
                        self.hares.insert(object.name().to_owned(), id);
                        object
                    }
                };
                federate.update_with(&object, &Place { x, y }, envelope.clone())?;
                self.shown.insert((species, id), (object, place));
            }
        }
        Ok(())
    }

    fn pounce(&mut self, envelope: &Envelope<'_>) -> Result {
        for pounce in &self.simulation.state().border.pounces {
            let Some((hare, [x, _])) = self.sighted.get(&pounce.hare) else { continue };
            let message = Pounce { hare: hare.clone(), lynx: pounce.lynx, strip: self.number };
            let land = self.lands[self.layout.strip_at(*x)];
            self.federate.send_in(&[land], &message, envelope.clone())?;
            self.traffic.pounces += 1;
        }
        Ok(())
    }

    fn hand_over_strays(&mut self) -> Result {
        let is_stray =
            |_: &_, (_, [x, _]): &mut (_, [f64; 2])| self.layout.strip_at(*x) != self.number;
        for ((species, id), (object, place)) in
            self.shown.extract_if(.., is_stray).collect::<Vec<_>>()
        {
            let family = self.federate.name().trim_end_matches(|it: char| it.is_ascii_digit());
            let to = format!("{family}{}", self.layout.strip_at(place[0]));
            // Its clocks are no concern of subscribers, so they are not attributes.
            let animal = serde_json::to_vec(&self.simulation.state().species(species).get(id))?;
            self.federate.hand_over_with(
                &object,
                &[],
                &to,
                &(),
                Envelope::default().user_tag(animal),
            )?;
            self.simulation.send(News::Left(species, id))?;
            self.traffic.departures += 1;
            if self.hares.remove(object.name()).is_some() {
                self.sight(&object, place)?;
            }
        }
        Ok(())
    }

    /// Takes in a round's events. Returns the lynx whose pounces have succeeded.
    fn hear(&mut self, events: Vec<Event>) -> Result<BTreeSet<AgentId>> {
        let mut lucky = BTreeSet::new();
        for event in events {
            match event {
                Event::Update(it) => {
                    let Place { x, y } = it.values.decode()?;
                    self.sight(&it.object, [x, y])?;
                }
                Event::Removed(it) => self.lose_sight(&it.object)?,
                Event::Acquired(it) => self.receive(it)?,
                Event::Interaction(it) if it.values.is::<Pounce>() => self.judge(&it)?,
                Event::Interaction(it) => {
                    lucky.insert(it.values.decode::<Catch>()?.lynx);
                    self.traffic.catches += 1;
                }
                _ => {}
            }
        }
        Ok(lucky)
    }

    /// The hare is the lynx's if it still lives.
    fn judge(&mut self, pounce: &Interaction) -> Result {
        let Pounce { hare, lynx, strip } = pounce.values.decode()?;
        let &land = self.lands.get(strip).ok_or("a pounce came from a strip that is not there")?;
        let Some(id) = self.hares.remove(&hare) else { return Ok(()) };
        if let Some((object, _)) = self.shown.remove(&(Species::Hare, id)) {
            self.federate.delete(&object)?;
            self.simulation.send(News::Taken(id))?;
            self.federate.send_in(&[land], &Catch { lynx }, Envelope::default())?;
        }
        Ok(())
    }

    fn receive(&mut self, Acquisition { object, origin, returned, .. }: Acquisition) -> Result {
        if let Some(why) = returned {
            return Err(why.into());
        }
        let animal: Animal = serde_json::from_slice(&origin.user_tag)?;
        let species = if object.class_name() == "Hare" { Species::Hare } else { Species::Lynx };
        self.lose_sight(&object)?;
        let id = self.add(News::Arrived(species, animal))?;
        if species == Species::Hare {
            self.hares.insert(object.name().to_owned(), id);
        }
        self.shown.insert((species, id), (object, animal.place));
        self.traffic.arrivals += 1;
        Ok(())
    }

    fn sight(&mut self, hare: &Object, place: [f64; 2]) -> Result {
        self.lose_sight(hare)?;
        let id = self.add(News::Sighted(place))?;
        self.sightings.insert(hare.name().to_owned(), id);
        self.sighted.insert(id, (hare.name().to_owned(), place));
        Ok(())
    }

    fn lose_sight(&mut self, hare: &Object) -> Result {
        if let Some(id) = self.sightings.remove(hare.name()) {
            self.sighted.remove(&id);
            self.simulation.send(News::Vanished(id))?;
        }
        Ok(())
    }

    fn add(&mut self, news: News) -> Result<AgentId> {
        self.simulation.send(news)?;
        Ok(self.simulation.state().border.newest.ok_or("the model added no agent")?)
    }
}
