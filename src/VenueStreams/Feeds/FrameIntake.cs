using VenueStreams.Delivery;
using VenueStreams.Diagnostics;
using VenueStreams.Json;
using VenueStreams.Time;

namespace VenueStreams.Adapters;

/// <summary>
/// Takes frames to the reader, and reports what it cannot read. After a connect it holds account messages back for a
/// moment, so that older events come first. That order is only a courtesy: none is ever dropped.
/// </summary>
internal sealed class FrameIntake(Emitter emitter, Redactor redactor)
{
    private const int MostHeldMessages = 10_000;

    private static readonly TimeSpan LongestHold = TimeSpan.FromSeconds(5);

    private readonly Queue<(object Message, Arrival Arrival)> _held = [];

    public VenueReader Reader { private get; set; } = null!;

    /// <summary>Called when a frame, or a row of it, is lost to us.</summary>
    public required Action Lost { get; init; }

    public Moment HoldsUntil { get; private set; } = Moment.Never;

    public bool IsHolding => HoldsUntil != Moment.Never;

    public bool IsFull => _held.Count >= MostHeldMessages;

    public void Hold() => HoldsUntil = emitter.Arrival.At.Moment + LongestHold;

    public void Read(ReadOnlySpan<byte> frame, object? parsed)
    {
        emitter.CountMessage();
        if (parsed is not null)
        {
            Submit(parsed);
            return;
        }

        var json = new JsonCursor(frame);
        try
        {
            Reader.Read(ref json);
        }
        catch (Exception exception)
        {
            OnUnreadable([JsonProblem.Describe(frame, .., exception)], 1);
            return;
        }

        if (json.Problems is { } rows)
        {
            OnUnreadable(rows, json.UnreadableRows);
        }
    }

    public void Submit(object message)
    {
        if (IsHolding)
        {
            _held.Enqueue((message, emitter.Arrival));
        }
        else
        {
            Normalize(message);
        }
    }

    /// <summary>Each message is normalized as of its own arrival, so the caller must begin its input anew afterwards.</summary>
    public void Release()
    {
        HoldsUntil = Moment.Never;
        while (_held.TryDequeue(out var held))
        {
            emitter.Arrival = held.Arrival;
            Normalize(held.Message);
        }

        _held.TrimExcess();
    }

    public void OnUnreadable(List<JsonProblem> problems, int count)
    {
        emitter.EmitUnreadable(problems, count, redactor);
        Lost();
        Reader.OnUnreadable();
    }

    private void Normalize(object message)
    {
        try
        {
            Reader.Normalize(message);
        }
        catch (Exception exception)
        {
            OnUnreadable([new($"the message could not be used: {exception.Message}", message.ToString() ?? "")], 1);
        }
    }
}
