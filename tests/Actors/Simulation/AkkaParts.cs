using Akka.Actor;
using Akka.Cluster;
using Akka.Configuration;
using Akka.Dispatch;
using Akka.Event;
using Akka.Remote;

namespace Dft.Tests.Actors.Simulation;

/// <summary>
/// Akka's settings for an actor system whose threads, clocks and transport are a simulated process's.
/// </summary>
internal static class AkkaParts
{
    public const string Scheme = "tcp";

    public static Config For(SimulatedProcess process, int port)
    {
        static string NameOf<T>() => $"\"{typeof(T).AssemblyQualifiedName}\"";

        string dispatcher =
            $"{{ type = Dispatcher, executor = {NameOf<Executors>()}, process = {process.Id} }}";
        return ConfigurationFactory.ParseString(
            $$"""
            akka {
              loggers = []
              loglevel = OFF
              stdout-loglevel = OFF
              scheduler.implementation = {{NameOf<Scheduler>()}}
              scheduler.process = {{process.Id}}
              actor.default-dispatcher = {{dispatcher}}
              actor.internal-dispatcher = {{dispatcher}}
              remote.default-remote-dispatcher = {{dispatcher}}
              remote.backoff-remote-dispatcher = {{dispatcher}}
              persistence.dispatchers.default-plugin-dispatcher = {{dispatcher}}
              persistence.dispatchers.default-replay-dispatcher = {{dispatcher}}
              remote.enabled-transports = ["akka.remote.simulated"]
              remote.simulated {
                transport-class = {{NameOf<SimulatedTransport>()}}
                applied-adapters = []
                process = {{process.Id}}
                port = {{port}}
              }
              cluster.failure-detector.implementation-class = {{NameOf<Detector>()}}
              cluster.failure-detector.process = {{process.Id}}

              # Akka measures these three by the real clock, so they are shortened.
              remote.retry-gate-closed-for = 1ms
              cluster.retry-unsuccessful-join-after = 5ms
              cluster.split-brain-resolver.stable-after = 1ms
              cluster.down-removal-margin = {{Scheduler.StableAfter.TotalSeconds}}s
            }
            """
        );
    }

    internal sealed class Executors(Config config, IDispatcherPrerequisites prerequisites)
        : ExecutorServiceConfigurator(config, prerequisites)
    {
        public override ExecutorService Produce(string id) =>
            new Executor(id, SimulatedProcess.WithId(Config.GetLong("process")));

        private sealed class Executor(string id, SimulatedProcess process) : ExecutorService(id)
        {
            public override void Execute(IRunnable run) => process.Run(run.Run);

            public override void Shutdown() { }
        }
    }

    /// <summary>Akka's own failure detector, with its own settings, on the simulation's clock.</summary>
    internal sealed class Detector : PhiAccrualFailureDetector
    {
        public Detector(Config config, EventStream events)
            : base(
                config.GetDouble("threshold"),
                config.GetInt("max-sample-size"),
                config.GetTimeSpan("min-std-deviation"),
                config.GetTimeSpan("acceptable-heartbeat-pause"),
                config.GetTimeSpan("heartbeat-interval"),
                ClockOf(SimulatedProcess.WithId(config.GetLong("process")).Time)
            ) => ArgumentNullException.ThrowIfNull(events);

        private static Clock ClockOf(VirtualTime time) => () => (long)time.Now.TotalMilliseconds;
    }

    internal sealed class Scheduler(Config config, ILoggingAdapter log)
        : SchedulerBase(config, log),
            IDisposable
    {
        /// <summary>The resolver's wait for the membership to be stable, as in node.conf.</summary>
        public static readonly TimeSpan StableAfter = TimeSpan.FromSeconds(2);

        private readonly SimulatedProcess process = SimulatedProcess.WithId(
            config.GetLong("akka.scheduler.process")
        );
        private string membership = "";
        private TimeSpan membershipSince;
        private bool isDisposed;

        public override TimeSpan MonotonicClock => process.Time.Now;

        public override TimeSpan HighResMonotonicClock => process.Time.Now;

        protected override DateTimeOffset TimeNow => DateTimeOffset.UnixEpoch + process.Time.Now;

        public void Dispose() => isDisposed = true;

        protected override void InternalScheduleTellOnce(
            TimeSpan delay,
            ICanTell receiver,
            object message,
            IActorRef sender,
            ICancelable cancelable
        ) => Schedule(delay, interval: null, () => receiver.Tell(message, sender), cancelable);

        protected override void InternalScheduleTellRepeatedly(
            TimeSpan initialDelay,
            TimeSpan interval,
            ICanTell receiver,
            object message,
            IActorRef sender,
            ICancelable cancelable
        )
        {
            void Tell()
            {
                if (
                    receiver is not ActorRefWithCell { Path.Name: "downingProvider" } resolver
                    || IsStable(resolver)
                )
                    receiver.Tell(message, sender);
            }

            Schedule(initialDelay, interval, Tell, cancelable);
        }

        protected override void InternalScheduleOnce(TimeSpan delay, Action action, ICancelable cancelable) =>
            Schedule(delay, interval: null, action, cancelable);

        protected override void InternalScheduleOnce(
            TimeSpan delay,
            IRunnable action,
            ICancelable cancelable
        ) => Schedule(delay, interval: null, action.Run, cancelable);

        protected override void InternalScheduleRepeatedly(
            TimeSpan initialDelay,
            TimeSpan interval,
            Action action,
            ICancelable cancelable
        ) => Schedule(initialDelay, interval, action, cancelable);

        protected override void InternalScheduleRepeatedly(
            TimeSpan initialDelay,
            TimeSpan interval,
            IRunnable action,
            ICancelable cancelable
        ) => Schedule(initialDelay, interval, action.Run, cancelable);

        /// <summary>
        /// The resolver decides at its ticks, so holding those back makes its wait in simulated time.
        /// </summary>
        private bool IsStable(ActorRefWithCell resolver)
        {
            var state = Cluster.Get(resolver.Underlying.System).State;
            var full = state.Members.Where(member =>
                member.Status >= MemberStatus.Up && member.Status != MemberStatus.WeaklyUp
            );
            string latest = $"{string.Join(' ', full)}; {string.Join(' ', state.Unreachable.Order())}";
            if (latest != membership)
            {
                membership = latest;
                membershipSince = MonotonicClock;
            }

            return MonotonicClock - membershipSince >= StableAfter;
        }

        private void Schedule(TimeSpan delay, TimeSpan? interval, Action action, ICancelable? cancelable)
        {
            process.After(delay, () =>
            {
                if (isDisposed || cancelable is { IsCancellationRequested: true })
                    return;

                action();
                if (interval is { } next)
                    Schedule(next, next, action, cancelable);
            });
        }
    }
}
