//! The contract may gain things. Nothing in it may go, move, or change its name, number or type.

use super::{Facts, broken, keep_for_a_release};
use prost::Message;
use prost_types::field_descriptor_proto::{Label, Type};
use prost_types::{DescriptorProto, EnumDescriptorProto, FileDescriptorProto, FileDescriptorSet};

const RELEASED: &[u8] = include_bytes!("fixtures/contract-0.1.0.binpb");

fn decode(descriptor: &[u8]) -> Vec<FileDescriptorProto> {
    FileDescriptorSet::decode(descriptor).unwrap().file
}

fn facts(files: &[FileDescriptorProto]) -> Facts {
    let mut facts = Facts::new();
    for file in files {
        // Generated code is imported by its file's name.
        let scope = format!("{}: {}", file.name(), file.package());
        describe(&scope, &file.message_type, &file.enum_type, &mut facts);
        for service in &file.service {
            facts.extend(service.method.iter().map(|it| {
                let types = (it.input_type(), it.output_type());
                let streams = (it.client_streaming(), it.server_streaming());
                format!("{scope}.{}/{} {types:?} {streams:?}", service.name(), it.name())
            }));
        }
    }
    facts
}

fn describe(
    scope: &str,
    messages: &[DescriptorProto],
    enums: &[EnumDescriptorProto],
    facts: &mut Facts,
) {
    for each in enums {
        let values = each.value.iter();
        facts.extend(
            values.map(|it| format!("{scope}.{}.{} = {}", each.name(), it.name(), it.number())),
        );
    }
    for message in messages {
        let scope = format!("{scope}.{}", message.name());
        facts.extend(message.field.iter().map(|it| {
            // An `optional` field is a oneof of its own.
            let oneof = it.oneof_index.map(|index| message.oneof_decl[index as usize].name());
            let shape = (it.label(), it.r#type(), it.type_name(), oneof);
            format!("{scope}.{} = {} {shape:?}", it.name(), it.number())
        }));
        describe(&scope, &message.nested_type, &message.enum_type, facts);
        facts.insert(scope);
    }
}

#[test]
fn the_contract_keeps_all_that_was_released() {
    let mut file = decode(tidelock_proto::DESCRIPTOR);
    let (released, current) = (facts(&decode(RELEASED)), facts(&file));
    file.iter_mut().for_each(|it| it.source_code_info = None);
    keep_for_a_release("contract.binpb", FileDescriptorSet { file }.encode_to_vec());
    let broken = broken(&released, &current);
    assert!(broken.is_empty(), "released programs rely on {broken:#?}");
}

#[test]
fn every_kind_of_break_shows_and_an_addition_does_not() {
    fn grant(file: &mut FileDescriptorProto) -> &mut DescriptorProto {
        file.message_type.iter_mut().find(|it| it.name() == "TimeAdvanceGrant").unwrap()
    }
    let released = facts(&decode(RELEASED));
    let breaks = |change: fn(&mut FileDescriptorProto)| {
        let mut files = decode(RELEASED);
        change(files.iter_mut().find(|it| it.name() == "tidelock/v1/rti.proto").unwrap());
        !broken(&released, &facts(&files)).is_empty()
    };
    assert!(breaks(|it| drop(grant(it).field.pop())));
    assert!(breaks(|it| grant(it).field[0].name = Some("when".into())));
    assert!(breaks(|it| grant(it).field[0].number = Some(9)));
    assert!(breaks(|it| grant(it).field[0].set_type(Type::Float)));
    assert!(breaks(|it| grant(it).field[0].set_label(Label::Repeated)));
    assert!(breaks(|it| grant(it).field[1].oneof_index = None));
    assert!(breaks(|it| it.message_type.retain(|it| it.name() != "Resigned")));
    assert!(breaks(|it| it.enum_type[0].value[1].number = Some(999)));
    assert!(breaks(|it| it.service[0].method[0].client_streaming = Some(false)));
    assert!(breaks(|it| it.name = Some("tidelock/v1/session.proto".into())));
    assert!(!breaks(|it| grant(it).field.push(Default::default())));
    assert!(!breaks(|it| it.message_type.reverse()));
}
