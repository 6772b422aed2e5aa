using VenueStreams.Json;

namespace VenueStreams.Adapters;

/// <summary>One read-only GET, before it is signed, and afterwards its result. Use each call once.</summary>
public abstract class RestCall
{
    private protected RestCall(string path, (string Name, object? Value)[] query)
    {
        Path = path;
        Query = [.. query.Where(item => item.Value is not null)
            .Select(item => KeyValuePair.Create(item.Name, FormattableString.Invariant($"{item.Value}")))];
    }

    /// <summary>The path below the base URL, starting with a slash and already escaped.</summary>
    public string Path { get; }

    /// <summary>The query's parameters, not yet escaped.</summary>
    public IReadOnlyList<KeyValuePair<string, string>> Query { get; }

    /// <summary>The path and the escaped query. It holds no credentials, and is what logs and recordings show.</summary>
    public string PathAndQuery => Query.Count == 0 ? Path : $"{Path}?{FormatQuery(Query)}";

    /// <summary>In a catch-up, HTTP 400, 404, 410 or 422 then sets <see cref="IsRefused"/> instead of failing the job. False by default.</summary>
    public bool MayBeRefused { get; set; }

    /// <summary>
    /// In a catch-up, any refusal that a retry would not mend, and a reply of another shape, then sets <see cref="IsRefused"/>.
    /// It is for an endpoint that may not exist. False by default.
    /// </summary>
    public bool IsOptional { get; set; }

    /// <summary>True when the venue refused the call, which then has no result.</summary>
    public bool IsRefused { get; internal set; }

    /// <summary>In a catch-up, the history that the reply belongs to. A row that cannot be read then becomes a gap instead of failing the job.</summary>
    public string? HistoryName { get; set; }

    /// <summary>The call only checks a doubt, so a row that cannot be read in its reply is no loss.</summary>
    internal bool IsProbe { get; set; }

    internal bool HasResult { get; private set; }

    /// <summary>Escapes and joins parameters in the order given.</summary>
    public static string FormatQuery(IEnumerable<KeyValuePair<string, string>> parameters) =>
        string.Join('&', parameters.Select(item => $"{Uri.EscapeDataString(item.Key)}={Uri.EscapeDataString(item.Value)}"));

    /// <summary>True when a reply that is no success still answers this call.</summary>
    internal bool TakesAsRefusal(Transport.RestReply reply) =>
        (MayBeRefused && reply.IsRefusal) || (IsOptional && reply is { IsSuccess: false, MayHeal: false, Status: not null });

    /// <summary>Returns what is wrong with the reply or with a row of it, or null. The text may still hold secrets.</summary>
    internal string? ReadReply(ref JsonCursor json)
    {
        string? problem;
        try
        {
            ReadResult(ref json);
            (HasResult, problem) = (true, json.Problems?[0].Reason);
        }
        catch (Exception exception)
        {
            problem = JsonProblem.Describe(json.Text, .., exception).Reason;
        }

        return problem is null ? null : $"the reply to GET {Path} is not as expected: {problem}";
    }

    private protected abstract void ReadResult(ref JsonCursor json);
}

/// <summary>A <see cref="RestCall"/> whose reply is a <typeparamref name="T"/>.</summary>
public sealed class RestCall<T> : RestCall
    where T : class
{
    private readonly JsonValueReader<T> _read;
    private T? _result;

    /// <summary>Creates a call. Parameters whose value is null are left out. <paramref name="read"/> throws <see cref="FormatException"/> for a bad reply.</summary>
    public RestCall(string path, JsonValueReader<T> read, params (string Name, object? Value)[] query)
        : base(path, query) => _read = read;

    /// <summary>The reply.</summary>
    /// <exception cref="InvalidOperationException">The call has not been answered, or was refused.</exception>
    public T Result => _result ?? throw new InvalidOperationException($"GET {Path} has no result.");

    private protected override void ReadResult(ref JsonCursor json) => _result = _read(ref json);
}
