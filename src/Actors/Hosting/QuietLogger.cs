using Akka.Event;

namespace Dft.Actors.Hosting;

/// <summary>Takes what Akka says before its loggers start and after they stop, which it would print among the results.</summary>
internal sealed class QuietLogger : MinimalLogger
{
    protected override void Log(object message) => Serilog.Log.Debug("{Event:l}", message.ToString());
}
