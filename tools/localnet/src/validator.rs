//! Starts and stops Surfpool. Its SDK cannot choose a port or set the clock back, so this uses its core.

use std::net::{Ipv4Addr, TcpListener};
use std::sync::Arc;
use std::thread::{self, JoinHandle};
use std::time::Duration;

use crossbeam_channel::{bounded, unbounded, Receiver, RecvTimeoutError, Sender};
use surfpool_core::runloops::start_local_surfnet_runloop;
use surfpool_core::surfnet::locker::SurfnetSvmLocker;
use surfpool_core::surfnet::svm::{SurfnetSvm, SurfnetSvmConfig};
use surfpool_types::{
    BlockProductionMode, RpcConfig, SimnetCommand, SimnetConfig, SimnetEvent, SurfpoolConfig,
};

use crate::chain::{Chain, SLOT};
use crate::{Error, Result};

pub const HOST: Ipv4Addr = Ipv4Addr::LOCALHOST;
/// Another process can take a port between the look and the bind.
const ATTEMPTS: usize = 5;
/// HTTP and WebSocket, each of which reports that it has stopped.
const SERVERS: usize = 2;
const STOP_TIMEOUT: Duration = Duration::from_secs(10);

pub struct Validator {
    pub chain: Arc<Chain>,
    pub port: u16,
    commands: Sender<SimnetCommand>,
    /// Disconnects once the servers have stopped and blocks are no longer made.
    running: Receiver<()>,
}

impl Validator {
    pub fn start(port: u16) -> Result<Self> {
        if port != 0 {
            return match is_free(port) {
                true => Self::start_on(port),
                false => Err(Error::PortTaken(port)),
            };
        }
        for _ in 1..ATTEMPTS {
            if let Ok(validator) = Self::start_on(0) {
                return Ok(validator);
            }
        }
        Self::start_on(0)
    }

    fn start_on(port: u16) -> Result<Self> {
        let settings = SurfnetSvmConfig {
            slot_time: SLOT.as_millis() as u64,
            // Profiling runs each transaction once more for each of its instructions.
            instruction_profiling_enabled: false,
            ..Default::default()
        };
        let (svm, events, geyser_events) = SurfnetSvm::new(settings).map_err(Error::validator)?;
        let svm = SurfnetSvmLocker::new(svm);
        let chain = Arc::new(Chain::new(svm.clone()));
        let port = if port == 0 { free_port()? } else { port };
        let (commands, received) = unbounded();
        let sender = commands.clone();
        let runtime = tokio::runtime::Builder::new_multi_thread()
            .worker_threads(1)
            .enable_all()
            .build()
            .map_err(Error::validator)?;
        let runloop = thread::spawn(move || {
            let runloop =
                start_local_surfnet_runloop(svm, config(port), sender, received, geyser_events);
            runtime.block_on(runloop).map_err(Error::validator)
        });
        wait_until_ready(&events, runloop)?;
        let running = make_blocks(chain.clone(), events);
        Ok(Self {
            chain,
            port,
            commands,
            running,
        })
    }
}

impl Drop for Validator {
    fn drop(&mut self) {
        let _ = self.commands.send(SimnetCommand::Terminate(None));
        let _ = self.running.recv_timeout(STOP_TIMEOUT);
    }
}

fn config(port: u16) -> SurfpoolConfig {
    let simnet = SimnetConfig {
        // By default Surfpool fetches every account that it lacks from mainnet.
        offline_mode: true,
        remote_rpc_url: None,
        block_production_mode: BlockProductionMode::Manual,
        instruction_profiling_enabled: false,
        ..Default::default()
    };
    let rpc = RpcConfig {
        bind_host: HOST.to_string(),
        bind_port: port,
        ws_port: port + 1,
        ..Default::default()
    };
    SurfpoolConfig {
        simnets: vec![simnet],
        rpc,
        ..Default::default()
    }
}

/// Clients expect the WebSocket on the port after the RPC's, so both must be free.
fn is_free(port: u16) -> bool {
    let binds = |port| TcpListener::bind((HOST, port)).is_ok();
    binds(port) && port.checked_add(1).is_some_and(binds)
}

fn free_port() -> Result<u16> {
    for _ in 0..100 {
        let address = TcpListener::bind((HOST, 0)).and_then(|listener| listener.local_addr());
        let port = address.map_err(Error::validator)?.port();
        if is_free(port) {
            return Ok(port);
        }
    }
    Err(Error::validator("found no two free ports in a row"))
}

fn wait_until_ready(events: &Receiver<SimnetEvent>, runloop: JoinHandle<Result<()>>) -> Result<()> {
    while !runloop.is_finished() {
        if let Ok(SimnetEvent::CoreStarted(_)) = events.recv_timeout(SLOT) {
            return Ok(());
        }
    }
    runloop
        .join()
        .map_err(|_| Error::validator("it panicked"))??;
    Err(Error::validator("it stopped while starting"))
}

/// Makes a block after each transaction, and otherwise once a slot, until the servers stop.
fn make_blocks(chain: Arc<Chain>, events: Receiver<SimnetEvent>) -> Receiver<()> {
    let (wake, woken) = bounded(1);
    // Surfpool blocks when its events go unread, so the thread that reads them takes no lock.
    thread::spawn(move || {
        let stops = events.iter().filter(|event| {
            if matches!(event, SimnetEvent::TransactionProcessed(..)) {
                let _ = wake.try_send(());
            }
            matches!(event, SimnetEvent::Shutdown)
        });
        stops.take(SERVERS).for_each(drop);
    });
    let (alive, running) = bounded(0);
    thread::spawn(move || {
        let _alive: Sender<()> = alive;
        while woken.recv_timeout(SLOT) != Err(RecvTimeoutError::Disconnected) {
            if let Err(error) = chain.lock(|chain| chain.make_block()) {
                eprintln!("warning: no block was made: {error}");
            }
        }
    });
    running
}
