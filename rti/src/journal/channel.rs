//! The calls of a link that a replay serves.

use futures_util::sink;
use tidelock_proto::v1;
use tokio::sync::mpsc;
use tonic::Status;

pub(super) fn into_sink(
    sender: mpsc::Sender<v1::CallFrame>,
) -> impl sink::Sink<v1::CallFrame, Error = Status> {
    // A frame that nobody will read is dropped: the callbacks' end says why.
    sink::unfold(sender, |sender, frame| async move {
        let _ = sender.send(frame).await;
        Ok(sender)
    })
}
