using System.CommandLine;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace VenueStreams.Cli;

/// <summary>Prints each step of a connection check, and what to change.</summary>
internal sealed class CheckCommand : ToolCommand
{
    private static readonly JsonSerializerOptions JsonForm = new(JsonSerializerOptions.Web)
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.CamelCase) },
    };

    private readonly ConnectionFlags _connection;
    private readonly Option<bool> _json = Flags.Json("Print the steps as JSON, one a line.");

    public CheckCommand(Terminal terminal)
        : base("check", "Try the settings, clock, login, subscriptions and REST of one venue. The output holds no secret.", terminal)
    {
        _connection = new(this);
        Add(_json);
    }

    protected override async Task<ExitCode> RunAsync(ParseResult parsed, CancellationToken cancellationToken)
    {
        var connection = _connection.Read(parsed);
        var steps = await CheckAsync(connection, cancellationToken);
        var failures = steps.Count(step => step.Outcome == CheckOutcome.Fail);
        var lines = parsed.GetValue(_json)
            ? steps.Select(step => JsonSerializer.Serialize(step, JsonForm))
            : [.. steps.SelectMany(Describe), "", failures == 0 ? $"{connection.Venue.Name}: no step failed." : $"{connection.Venue.Name}: {failures} of {steps.Count} steps failed."];
        foreach (var line in lines)
        {
            Terminal.Output.Write(line);
        }

        return failures == 0 ? ExitCode.Success : ExitCode.Failure;
    }

    private static IEnumerable<string> Describe(CheckStep step)
    {
        var outcome = step.Outcome switch
        {
            CheckOutcome.Pass => "pass",
            CheckOutcome.Fail => "FAIL",
            _ => "skip",
        };
        yield return $"{outcome}  {step.Name}: {step.Detail}";
        if (!string.IsNullOrEmpty(step.Advice))
        {
            yield return $"      {step.Advice}";
        }
    }

    private async Task<IReadOnlyList<CheckStep>> CheckAsync(Connection connection, CancellationToken cancellationToken)
    {
        try
        {
            await using var client = ClientSettings.CreateClient(ClientSettings.Bind(Terminal.Configuration));
            var session = await connection.AddToAsync(client, Terminal.Configuration);
            return await session.CheckAsync(cancellationToken);
        }
        catch (CommandException exception)
        {
            return [new("configuration", CheckOutcome.Fail, exception.Message, "Correct that, and check again.")];
        }
    }
}
