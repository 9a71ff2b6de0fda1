//! `tidelock health`

use crate::console::print;
use crate::error::{Error, Result};
use crate::flags::RtiFlag;
use tidelock_federate::Endpoint;

pub async fn execute(rti: RtiFlag) -> Result<()> {
    Endpoint::new(rti.url).check_health().await.map_err(Error::other)?;
    print("serving")
}
