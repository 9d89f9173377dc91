//! The parameter table as the host sees it.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering, fence};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use nice_plug::params::InternalParamMut;
use nice_plug::plugin::ParamValue;
use nice_plug::prelude::*;
use parlour_dsp::parameters::Parameter;

use crate::exchange::{self, AudioLink, HostValues, Project};

/// Carries the parameters' values from [`take_parameters`] to the load. It is never stored.
const VALUES_FIELD: &str = "values";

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
    /// Goes up before and after a load, so it is odd while the values are half written.
    loads: AtomicU64,
}

impl HostParameters {
    pub fn new() -> (Self, AudioLink) {
        let (project, link) = exchange::connect();
        (
            Self {
                list: Parameter::all().map(HostParameter::new).collect(),
                edited: BoolParam::new("Edited", false).non_automatable().hide(),
                project: Mutex::new(project),
                loads: AtomicU64::new(0),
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

    /// The same after `prepare` has run, or nothing if a load overlapped either: the values
    /// that a load writes are no moves.
    pub fn modulated_after(&self, prepare: impl FnOnce()) -> Option<HostValues> {
        let loads = self.loads.load(Ordering::SeqCst);
        prepare();
        let values = self.modulated();
        fence(Ordering::SeqCst);
        (loads.is_multiple_of(2) && self.loads.load(Ordering::SeqCst) == loads).then_some(values)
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

    pub fn add_to(&self, page: &mut impl RemoteControlsPage, parameter: Parameter) {
        match &self.list[parameter.index()] {
            HostParameter::Continuous(own) => page.add_param(own),
            HostParameter::Stepped(own) => page.add_param(own),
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
        let values = fields.get(VALUES_FIELD).and_then(|text| serde_json::from_str(text).ok());
        let (values, mut project): (Vec<f32>, _) = (values.unwrap_or_default(), self.project());
        self.loads.fetch_add(1, Ordering::SeqCst);
        fence(Ordering::SeqCst);
        for (parameter, value) in self.list.iter().zip(values) {
            // SAFETY: the framework makes the same calls at this point of a load.
            unsafe {
                match parameter {
                    HostParameter::Continuous(own) => own._internal_set_plain_value(value),
                    HostParameter::Stepped(own) => own._internal_set_plain_value(value as i32),
                };
            }
        }
        project.load(fields, &self.unmodulated());
        self.loads.fetch_add(1, Ordering::SeqCst);
        // Not every host says that a render is offline, so a project is whole before it returns.
        let sounds = Arc::clone(&project.sounds);
        drop(project);
        sounds.wait();
    }
}

/// Takes the loading of parameters away from the framework. It would load a wild value as it is,
/// leave a missing one as it was, and write them all before the audio thread could be warned.
pub fn take_parameters(state: &mut PluginState) {
    let take = |parameter: Parameter| {
        let stored = match state.params.remove(&parameter.id()) {
            Some(ParamValue::F32(value)) if !value.is_nan() => value,
            Some(ParamValue::I32(value)) => value as f32,
            _ => parameter.default(),
        };
        // Not rounded: a host expects to read back exactly what it saved.
        let (min, max) = parameter.values().range().into_inner();
        stored.clamp(min, max)
    };
    let values: Vec<_> = Parameter::all().map(take).collect();
    state.fields.insert(VALUES_FIELD.to_owned(), serde_json::json!(values).to_string());
}
