using Microsoft.Extensions.Logging;

namespace VenueStreams.Cli;

/// <summary>Sends the libraries' log to standard error, a line an entry and without stack traces.</summary>
internal sealed class ErrorLog(Terminal terminal, LogLevel least) : ILoggerProvider, ILogger
{
    public static ILoggerFactory CreateFactory(Terminal terminal, LogLevel least) => new LoggerFactory([new ErrorLog(terminal, least)]);

    public ILogger CreateLogger(string categoryName) => this;

    public bool IsEnabled(LogLevel logLevel) => logLevel >= least;

    public void Log<TState>(LogLevel logLevel, EventId eventId, TState state, Exception? exception, Func<TState, Exception?, string> formatter)
    {
        if (IsEnabled(logLevel))
        {
            var message = formatter(state, exception).TrimEnd();
            terminal.Report(exception is null ? message : $"{message}: {exception.Message}");
        }
    }

    public IDisposable? BeginScope<TState>(TState state)
        where TState : notnull => null;

    public void Dispose()
    {
    }
}
