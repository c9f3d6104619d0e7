use std::any::Any;
use std::sync::{Arc, Mutex};

/// What passes keep from one run to the next on similar artwork: one value of each type.
#[derive(Default)]
pub(crate) struct Reuse(Mutex<Vec<Arc<dyn Any + Send + Sync>>>);

impl Reuse {
    pub fn get<T: Any + Default + Send + Sync>(&self) -> Arc<T> {
        let mut kept = self.0.lock().expect("no holder panics");
        kept.iter().find_map(|value| value.clone().downcast().ok()).unwrap_or_else(|| {
            let value = Arc::<T>::default();
            kept.push(value.clone());
            value
        })
    }
}
