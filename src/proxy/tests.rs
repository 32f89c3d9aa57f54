//! What the dashboard is shown of an exchange that is still being relayed.

use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};

use super::*;
use crate::exchange::Exchange;
use crate::net::{ExchangeSink, InFlight};

struct Ignored;

impl ExchangeSink for Ignored {
    fn record(&self, _: Exchange) {}
}

#[tokio::test]
async fn an_event_is_on_show_while_its_stream_is_still_open() {
    let origin = TcpListener::bind("127.0.0.1:0").await.unwrap();
    let in_flight = InFlight::default();
    let url = format!("http://{}", origin.local_addr().unwrap());
    let folder = tempfile::tempdir().unwrap();
    let listener = Listener::loopback(folder.path()).unwrap();
    let address = listener.address();
    let proxy = Proxy {
        routing: Routing::Reverse(Reverse::new(&url).unwrap()),
        ..Proxy::forward(UpstreamSettings::default())
    };
    let observer = Observer::new(Arc::new(Ignored), in_flight.clone());
    tokio::spawn(proxy.serve(listener, observer, CancellationToken::new()));

    let mut client = TcpStream::connect(address).await.unwrap();
    client
        .write_all(b"GET /events HTTP/1.0\r\n\r\n")
        .await
        .unwrap();
    let mut server = origin.accept().await.unwrap().0;
    server.read_u8().await.unwrap();
    let answer = b"HTTP/1.0 200 OK\r\n\r\ndata: 1";
    server.write_all(answer).await.unwrap();
    client.read_exact(&mut answer.clone()).await.unwrap();

    let [shown] = in_flight.snapshot().try_into().unwrap();
    assert_eq!((shown.url, shown.status), (url + "/events", Some(200)));
    assert_eq!((shown.bytes, shown.latest.as_str()), (7, "data: 1"));
    drop(server);
    let _ = client.read_to_end(&mut Vec::new()).await;
    assert_eq!(in_flight.snapshot(), []);
}
