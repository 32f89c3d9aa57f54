//! A client, a platform and a device, each just able to set one schedule.

use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::thread::{self, JoinHandle};

/// The device's answers, as OSLP numbers them.
#[derive(Clone, Copy, Debug)]
pub enum Status {
    Ok,
    Failure,
    Rejected,
}

pub fn listen() -> (TcpListener, String) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let address = listener.local_addr().unwrap().to_string();
    (listener, address)
}

/// Sets a schedule for the weekend, and returns the body of the poll's answer.
pub fn client(platform: &str) -> String {
    post(platform, SET_SCHEDULE);
    post(
        platform,
        &format!(
            "<s:SetScheduleAsyncRequest><s:AsyncRequest>{TICKET}</s:AsyncRequest></s:SetScheduleAsyncRequest>"
        ),
    )
}

/// What the platform does with the one schedule that it gets.
#[derive(Clone, Copy)]
pub struct Platform {
    /// When it talks to the device: before it answers the request, or after.
    pub sends_first: bool,
    /// The `hhmmss` that it sends, where it sends anything. The client asks for 080000.
    pub time: Option<&'static str>,
    /// The result that it gives, where that is not the device's.
    pub reports: Option<Status>,
}

impl Platform {
    pub fn serve(self, listener: TcpListener, device: String) -> JoinHandle<()> {
        thread::spawn(move || {
            let send = || self.time.map(|time| send_schedule(&device, time));
            let asked = accept_request(&listener);
            let early = self.sends_first.then(send);
            respond(
                asked,
                &format!(
                    "<s:SetScheduleAsyncResponse><s:AsyncResponse>{TICKET}</s:AsyncResponse></s:SetScheduleAsyncResponse>"
                ),
            );
            let answer = early.unwrap_or_else(send);
            let result = match self.reports.or(answer).unwrap() {
                Status::Ok => "<s:Result>OK</s:Result>".to_owned(),
                status => format!(
                    "<s:Result>NOT OK</s:Result><s:Description>Device reports {}</s:Description>",
                    format!("{status:?}").to_lowercase()
                ),
            };
            let polled = accept_request(&listener);
            respond(
                polled,
                &format!("<s:SetScheduleResponse>{result}</s:SetScheduleResponse>"),
            );
        })
    }
}

/// Answers one frame, and returns it.
pub fn device(listener: TcpListener, status: Status) -> JoinHandle<Vec<u8>> {
    thread::spawn(move || {
        let (mut link, _) = listener.accept().unwrap();
        let received = read_frame(&mut link);
        let answer = frame(8, &[0xb2, 1, 2, 8, status as u8]);
        link.write_all(&answer).unwrap();
        received
    })
}

/// WEEKEND, at `time`, with relay 1 off.
pub fn schedule_frame(time: &str) -> Vec<u8> {
    let head: &[u8] = b"\xaa\x01\x17\x0a\x13\x08\x09\x20\x01\x2a\x06";
    frame(
        7,
        &[
            head,
            time.as_bytes(),
            b"\x3a\x05\x0a\x01\x01\x10\x00\x18\x02",
        ]
        .concat(),
    )
}

fn send_schedule(device: &str, time: &str) -> Status {
    let mut link = TcpStream::connect(device).unwrap();
    link.set_nodelay(true).unwrap();
    for piece in schedule_frame(time).chunks(50) {
        link.write_all(piece).unwrap();
    }
    let status = read_frame(&mut link).pop().unwrap();
    [Status::Ok, Status::Failure, Status::Rejected][usize::from(status)]
}

fn frame(sequence: u8, payload: &[u8]) -> Vec<u8> {
    let length = [0, payload.len() as u8];
    [
        &[0x30; 128][..],
        &[0, sequence],
        b"polder-00007",
        &length,
        payload,
    ]
    .concat()
}

fn read_frame(link: &mut TcpStream) -> Vec<u8> {
    let mut frame = vec![0; 144];
    link.read_exact(&mut frame).unwrap();
    let length = frame[143].into();
    link.take(length).read_to_end(&mut frame).unwrap();
    frame
}

fn post(platform: &str, operation: &str) -> String {
    let mut stream = TcpStream::connect(platform).unwrap();
    write_message(
        &mut stream,
        &format!("POST / HTTP/1.1\r\nHost: {platform}"),
        operation,
    );
    let mut answer = String::new();
    stream.read_to_string(&mut answer).unwrap();
    answer
}

fn accept_request(listener: &TcpListener) -> TcpStream {
    let (mut stream, _) = listener.accept().unwrap();
    let mut request = Vec::new();
    let mut buffer = [0; 4096];
    while !request.ends_with(b"</e:Envelope>") {
        let length = stream.read(&mut buffer).unwrap();
        assert!(length > 0, "the request was cut");
        request.extend(&buffer[..length]);
    }
    stream
}

fn respond(mut stream: TcpStream, operation: &str) {
    write_message(&mut stream, "HTTP/1.1 200 OK", operation);
}

fn write_message(stream: &mut TcpStream, start: &str, operation: &str) {
    let body = format!("{ENVELOPE}<e:Body>{operation}</e:Body></e:Envelope>");
    let length = body.len();
    let head = format!("Content-Type: text/xml\r\nContent-Length: {length}\r\nConnection: close");
    let message = format!("{start}\r\n{head}\r\n\r\n{body}");
    stream.write_all(message.as_bytes()).unwrap();
}

const ENVELOPE: &str = "<e:Envelope xmlns:e='http://schemas.xmlsoap.org/soap/envelope/'
    xmlns:c='http://www.opensmartgridplatform.org/schemas/common/2014/10'
    xmlns:s='http://www.opensmartgridplatform.org/schemas/tariffswitching/schedulemanagement/2014/10'>
  <e:Header>
    <c:OrganisationIdentification>polder</c:OrganisationIdentification>
    <c:UserName>operator</c:UserName>
    <c:ApplicationName>planner</c:ApplicationName>
  </e:Header>";

const SET_SCHEDULE: &str = "<s:SetScheduleRequest>
  <s:DeviceIdentification>ssld-7</s:DeviceIdentification>
  <s:Schedules>
    <s:WeekDay>WEEKEND</s:WeekDay>
    <s:Time>08:00:00</s:Time>
    <s:TariffValue><s:Index>1</s:Index><s:High>true</s:High></s:TariffValue>
  </s:Schedules>
</s:SetScheduleRequest>";

const TICKET: &str = "<c:CorrelationUid>polder|||ssld-7|||20260520090000000</c:CorrelationUid>
  <c:DeviceId>ssld-7</c:DeviceId>";
