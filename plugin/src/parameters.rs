//! The parameter table as the host sees it.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use nice_plug::plugin::ParamValue;
use nice_plug::prelude::*;
use parlour_dsp::parameters::Parameter;

use crate::exchange::{self, AudioLink, HostValues, Project};

enum HostParameter {
    Continuous(FloatParam),
    Stepped(IntParam),
}

impl HostParameter {
    fn new(parameter: Parameter) -> Self {
        let (name, default, values) = (parameter.name(), parameter.default(), parameter.values());
        let (min, max) = values.range().into_inner();
        if values.is_stepped() {
            Self::Stepped(
                IntParam::new(
                    name,
                    default as i32,
                    IntRange::Linear { min: min as i32, max: max as i32 },
                )
                .with_value_to_string(Arc::new(move |value| values.format(value as f32)))
                .with_string_to_value(Arc::new(move |text| Some(values.parse(text).ok()? as i32))),
            )
        } else {
            Self::Continuous(
                FloatParam::new(name, default, FloatRange::Linear { min, max })
                    .with_value_to_string(Arc::new(move |value| values.format(value)))
                    .with_string_to_value(Arc::new(move |text| values.parse(text).ok())),
            )
        }
    }
}

pub struct HostParameters {
    /// In the order of [`Parameter::all`].
    list: Box<[HostParameter]>,
    /// The editor flips it after an edit that is no parameter's. Moving a parameter is the only
    /// way the framework has to tell a host that the project has changed.
    pub edited: BoolParam,
    /// Locked to save, to load and by the editor; never by the audio thread.
    project: Mutex<Project>,
}

impl HostParameters {
    pub fn new() -> (Self, AudioLink) {
        let (project, link) = exchange::connect();
        (
            Self {
                list: Parameter::all().map(HostParameter::new).collect(),
                edited: BoolParam::new("Edited", false).non_automatable().hide(),
                project: Mutex::new(project),
            },
            link,
        )
    }

    /// The values to play with, which include a CLAP host's modulation.
    pub fn modulated(&self) -> HostValues {
        std::array::from_fn(|index| match &self.list[index] {
            HostParameter::Continuous(parameter) => parameter.value(),
            HostParameter::Stepped(parameter) => parameter.value() as f32,
        })
    }

    /// The values to save.
    pub fn unmodulated(&self) -> HostValues {
        std::array::from_fn(|index| match &self.list[index] {
            HostParameter::Continuous(parameter) => parameter.unmodulated_plain_value(),
            HostParameter::Stepped(parameter) => parameter.unmodulated_plain_value() as f32,
        })
    }

    /// A parameter, and a value of it as the fraction that the host takes.
    pub fn pointer(&self, parameter: Parameter, value: f32) -> (ParamPtr, f32) {
        match &self.list[parameter.index()] {
            HostParameter::Continuous(own) => (own.as_ptr(), own.preview_normalized(value)),
            HostParameter::Stepped(own) => (own.as_ptr(), own.preview_normalized(value as i32)),
        }
    }

    pub fn project(&self) -> MutexGuard<'_, Project> {
        self.project.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

// SAFETY: the pointers lead into `list` and to `edited`, which live as long as `self`, in its `Arc`.
unsafe impl Params for HostParameters {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        let entry = |parameter: Parameter| {
            (parameter.id(), self.pointer(parameter, 0.0).0, parameter.group())
        };
        Parameter::all()
            .map(entry)
            .chain([("edited".to_owned(), self.edited.as_ptr(), String::new())])
            .collect()
    }

    fn serialize_fields(&self) -> BTreeMap<String, String> {
        self.project().save(&self.unmodulated())
    }

    fn deserialize_fields(&self, fields: &BTreeMap<String, String>) {
        self.project().load(fields, &self.unmodulated());
    }
}

/// Gives every parameter of a stored state a value of the right type within its range. The
/// framework would load a wild value as it is, and leave a missing one as it was before.
pub fn repair(state: &mut PluginState) {
    let repaired = |parameter: Parameter| {
        let stored = match state.params.get(&parameter.id()) {
            Some(ParamValue::F32(value)) => Some(*value),
            Some(ParamValue::I32(value)) => Some(*value as f32),
            _ => None,
        };
        let values = parameter.values();
        // Not rounded: a host expects to read back exactly what it saved.
        let (min, max) = values.range().into_inner();
        let value = stored
            .filter(|value| !value.is_nan())
            .map_or(parameter.default(), |value| value.clamp(min, max));
        let typed = if values.is_stepped() {
            ParamValue::I32(value as i32)
        } else {
            ParamValue::F32(value)
        };
        (parameter.id(), typed)
    };
    let repaired: Vec<_> = Parameter::all().map(repaired).collect();
    state.params.extend(repaired);
}
