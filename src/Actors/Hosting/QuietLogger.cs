using Akka.Event;

namespace Dft.Actors.Hosting;

/// <summary>
/// Receives what Akka logs before its loggers start and after they stop. Akka would otherwise print that on
/// standard output, among the results.
/// </summary>
internal sealed class QuietLogger : MinimalLogger
{
    protected override void Log(object message) => Serilog.Log.Debug("{Event:l}", message.ToString());
}
