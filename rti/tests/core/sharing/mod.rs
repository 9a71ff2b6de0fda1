//! Ownership and regions.

mod hand_overs;
mod ownership;
mod random_ownership;
mod random_worlds;
mod regions;

use crate::world::*;
use tidelock_rti::Limits;
use v1::object_model_module::Content;

const PRIVILEGE: &str = "HLAprivilegeToDeleteObject";

/// The usual classes, with the dimensions X and Y, and Floor up to 10.
pub fn world_with(limits: Limits, roster: &[&str]) -> World {
    let dimension = |(name, upper_bound): (&str, u64)| v1::Dimension {
        handle: 0,
        name: name.into(),
        upper_bound,
    };
    let model = v1::ObjectModel {
        dimensions: [("X", 0), ("Y", 0), ("Floor", 10)].map(dimension).into(),
        object_classes: vec![v1::Class {
            dimensions: vec!["Floor".into()],
            ..class("Lift", &["Load"])
        }],
        ..Default::default()
    };
    let mut definition = definition(roster);
    definition
        .modules
        .push(v1::ObjectModelModule { name: "space".into(), content: Some(Content::Model(model)) });
    World::with(limits, definition)
}

pub fn world() -> World {
    world_with(Limits::default(), &[])
}

impl Peer {
    pub fn attributes(&self, names: &[&str]) -> Vec<u32> {
        let field = |name| self.model.find_field(self.class("Heated"), name).unwrap().handle;
        names.iter().map(|&name| if name == PRIVILEGE { 0 } else { field(name) }).collect()
    }

    pub fn ownership_request(&self, object: u64, names: &[&str]) -> v1::OwnershipRequest {
        v1::OwnershipRequest { object, attributes: self.attributes(names), ..Default::default() }
    }

    pub fn ask(
        &mut self,
        service: fn(v1::OwnershipRequest) -> Service,
        object: u64,
        names: &[&str],
    ) {
        self.call(service(self.ownership_request(object, names)));
    }

    pub fn divestiture(&self, object: u64, names: &[&str]) -> v1::Divestiture {
        v1::Divestiture { object, attributes: self.attributes(names), ..Default::default() }
    }

    pub fn give(&mut self, service: fn(v1::Divestiture) -> Service, object: u64, names: &[&str]) {
        self.call(service(self.divestiture(object, names)));
    }

    pub fn hand_over(&mut self, object: u64, names: &[&str], to: &str, time: Option<f64>) {
        let divestiture = Some(self.divestiture(object, names));
        self.call(Service::HandOver(v1::HandOver { divestiture, federate: to.into(), time }));
    }

    pub fn delete(&mut self, object: u64, time: Option<f64>) {
        let call = v1::DeleteObjectInstance { object, time, ..Default::default() };
        self.call(Service::DeleteObjectInstance(call));
    }

    pub fn ranges(&self, ranges: &[(&str, f64, f64)]) -> Vec<v1::Range> {
        let range = |&(name, lower, upper): &(&str, f64, f64)| v1::Range {
            dimension: self.model.find_dimension(name).unwrap().handle,
            lower,
            upper,
        };
        ranges.iter().map(range).collect()
    }

    pub fn create_region(&mut self, region: u32, ranges: &[(&str, f64, f64)]) {
        self.call(Service::CreateRegion(v1::CreateRegion { region, ranges: self.ranges(ranges) }));
    }

    pub fn move_region(&mut self, region: u32, ranges: &[(&str, f64, f64)], time: Option<f64>) {
        let call = v1::CommitRegionModifications { region, ranges: self.ranges(ranges), time };
        self.call(Service::CommitRegionModifications(call));
    }

    pub fn within(
        &self,
        class: &str,
        attributes: &[&str],
        regions: &[u32],
    ) -> v1::RegionalDeclaration {
        let v1::Declaration { class, attributes } = self.declaration(class, attributes);
        v1::RegionalDeclaration { class, attributes, regions: regions.into() }
    }

    /// Creates a region, and subscribes to the tanks' level in it.
    pub fn listen_in(&mut self, region: u32, ranges: &[(&str, f64, f64)]) {
        self.create_region(region, ranges);
        self.call(Service::SubscribeWithRegions(self.within("Tank", &["Level"], &[region])));
    }

    /// Creates a region, and registers a heated tank in it.
    pub fn register_in(
        &mut self,
        name: &str,
        region: u32,
        ranges: &[(&str, f64, f64)],
        time: Option<f64>,
    ) -> u64 {
        self.create_region(region, ranges);
        let (object, object_class, name) = (self.next_object, self.class("Heated"), name.into());
        self.next_object += 1;
        let regions = vec![v1::AttributeRegions { attributes: Vec::new(), regions: vec![region] }];
        let call = v1::RegisterObjectInstance { object, object_class, name, time, regions };
        self.call(Service::RegisterObjectInstance(call));
        object
    }

    pub fn association(
        &self,
        object: u64,
        names: &[&str],
        regions: &[u32],
        time: Option<f64>,
    ) -> v1::RegionAssociation {
        let pair =
            v1::AttributeRegions { attributes: self.attributes(names), regions: regions.into() };
        v1::RegionAssociation { object, regions: vec![pair], time }
    }
}
