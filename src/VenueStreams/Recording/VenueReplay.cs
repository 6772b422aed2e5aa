using System.Runtime.CompilerServices;
using System.Text;
using System.Text.Json;
using Microsoft.Extensions.Logging.Abstractions;
using VenueStreams.Adapters;
using VenueStreams.Delivery;
using VenueStreams.Recording;

namespace VenueStreams;

/// <summary>Turns one recording, or one file of raw frames, into events and state, with the same code that a live client uses.</summary>
public sealed class VenueReplay
{
    // A frame at the default limit grows when it is escaped into a recording's line.
    private const int LongestRecordedLine = 256 * 1024 * 1024;

    private readonly VenueDefinition[] _venues;
    private readonly EventQueue _queue = new(int.MaxValue, int.MaxValue, TimeProvider.System);
    private readonly EventReader _reader;
    private readonly Dictionary<string, Feed> _feeds = [];
    private bool _isUsed;

    /// <summary>Creates a replay that knows the given venues, such as <c>JojoVenue.Definition</c>.</summary>
    public VenueReplay(params IEnumerable<VenueDefinition> venues) => (_venues, _reader) = ([.. venues], new(_queue));

    /// <summary>The state after the events read so far.</summary>
    public VenueState State { get; } = new();

    /// <summary>True once a recording has turned out to lack its end, as after a crash. The stream then ends with a <see cref="Gap"/> per session.</summary>
    public bool WasCutOff { get; private set; }

    /// <summary>Replays what <see cref="VenueClientOptions.Recording"/> wrote. Book updates that a slow reader saw collapsed come one by one.</summary>
    /// <exception cref="InvalidDataException">It is no recording, is damaged before its last line, is from a newer version, or has an unknown venue.</exception>
    public async IAsyncEnumerable<VenueEvent> ReadRecordingAsync(Stream recording, [EnumeratorCancellation] CancellationToken cancellationToken = default)
    {
        Begin(recording);
        var (number, last) = (0, (FeedInput?)null);
        InvalidDataException? damage = null;
        await foreach (var line in JsonFile.ReadAsync(recording, LongestRecordedLine, cancellationToken).ConfigureAwait(false))
        {
            if (damage is not null)
            {
                throw damage;
            }

            if (++number == 1)
            {
                EnsureReadable(RecordingHeader.Find(line));
                continue;
            }

            try
            {
                last = Apply(JsonSerializer.Deserialize(line, RecordingJson.Default.FeedInput) ?? throw new JsonException("It is null."));
            }
            catch (Exception exception) when (exception is JsonException or KeyNotFoundException or InvalidOperationException or FormatException or ArgumentException)
            {
                // Only the last line may be broken, by a crash. That is known once another follows or none does.
                damage = new(FormattableString.Invariant($"Entry {number} of the recording is damaged: it is not whole, or belongs to no session."), exception);
            }

            while (_reader.TryRead(cancellationToken) is { } next)
            {
                yield return next;
            }
        }

        EnsureReadable(number > 0 ? RecordingHeader.Current : null);
        WasCutOff = last?.Kind != InputKind.End || damage is not null;
        foreach (var feed in _feeds.Values.Where(_ => WasCutOff))
        {
            Apply(feed, new(InputKind.Disconnected, last!.At));
            lock (feed.Gate)
            {
                feed.Context.Emit(new Gap { Scope = GapScope.Account, Reason = "The recording is cut off here.", From = feed.Context.VenueNow });
                feed.Flush();
            }
        }

        while (_reader.TryRead(cancellationToken) is { } next)
        {
            yield return next;
        }
    }

    /// <summary>
    /// Replays frames as the venue sent them: one a line, pretty-printed, or as one array, in UTF-8 or UTF-16.
    /// There is no REST to ask, so a loss that the frames reveal becomes a <see cref="Gap"/>.
    /// </summary>
    /// <param name="frames">The file.</param>
    /// <param name="venue">The venue's name, in any case.</param>
    /// <param name="accounts">The accounts to report. Every party by default.</param>
    /// <param name="cancellationToken">Stops the replay.</param>
    /// <exception cref="InvalidDataException">The venue is unknown, or the file is a recording.</exception>
    /// <exception cref="VenueConfigurationException">An account is not one of this venue's.</exception>
    public async IAsyncEnumerable<VenueEvent> ReadFramesAsync(
        Stream frames, string venue, IEnumerable<string>? accounts = null, [EnumeratorCancellation] CancellationToken cancellationToken = default)
    {
        Begin(frames);
        var (definition, options, isFirst) = (FindVenue(venue), new ReplayOptions { CatchUp = false }, true);
        var start = new SessionCheckpoint(definition.Name, definition.Name, definition.Normalize(accounts ?? []), new Dictionary<string, decimal>(), []);
        var feed = AddFeed(start, FeedSettings.From(options, resumed: false, new Dictionary<string, string>()), DateTimeOffset.UtcNow);
        feed.Context.IsFirstCatchUp = false;
        await foreach (var frame in JsonFile.ReadAsync(frames, options.MaximumMessageBytes, cancellationToken).ConfigureAwait(false))
        {
            if (isFirst && RecordingHeader.Find(frame) is not null)
            {
                throw new InvalidDataException("This is a recording, not raw frames. Replay it without naming a venue.");
            }

            isFirst = false;
            Apply(feed, frame.Length > options.MaximumMessageBytes
                ? new(InputKind.Oversized, DateTimeOffset.UtcNow) { Text = Encoding.UTF8.GetString(frame, 0, 4096) }
                : new(InputKind.Frame, DateTimeOffset.UtcNow) { Bytes = frame, DrainedAt = DateTimeOffset.UnixEpoch });
            while (_reader.TryRead(cancellationToken) is { } next)
            {
                yield return next;
            }
        }

        // Nothing more can arrive, so whatever is still unexplained is missing.
        Apply(feed, new(InputKind.CatchUp, DateTimeOffset.UtcNow) { Everything = true, DrainedAt = DateTimeOffset.MaxValue });
        Apply(feed, new(InputKind.CaughtUp, DateTimeOffset.UtcNow));
        while (_reader.TryRead(cancellationToken) is { } next)
        {
            yield return next;
        }
    }

    private static void EnsureReadable(RecordingHeader? header)
    {
        if (header?.Version is not { } version)
        {
            throw new InvalidDataException("This is not a VenueStreams recording. For a file of raw frames, name the venue.");
        }

        if (version > RecordingHeader.Current.Version)
        {
            throw new InvalidDataException(FormattableString.Invariant(
                $"The recording has format version {version}, and this release reads up to {RecordingHeader.Current.Version}. Upgrade VenueStreams."));
        }
    }

    private static void Apply(Feed feed, FeedInput input)
    {
        lock (feed.Gate)
        {
            feed.Apply(input);
        }
    }

    private FeedInput Apply(FeedInput input)
    {
        if (input.Kind == InputKind.Session)
        {
            AddFeed(SessionCheckpoint.Read(input.Start!.Value), input.Settings ?? throw new FormatException("The settings are missing."), input.At);
        }
        else if (input.Kind != InputKind.End)
        {
            var carriesBytes = input.Kind is InputKind.Frame or InputKind.Reply;
            Apply(_feeds[input.Session ?? ""], carriesBytes ? input with { Bytes = input.Bytes ?? Encoding.UTF8.GetBytes(input.Text ?? "") } : input);
        }

        return input;
    }

    private void Begin(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        _isUsed = !_isUsed ? true : throw new InvalidOperationException("A replay reads one file. Create another for the next.");
    }

    private VenueDefinition FindVenue(string name) =>
        Array.Find(_venues, venue => venue.Name.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase))
        ?? throw new InvalidDataException($"The venue '{name}' is not one of: {string.Join(", ", _venues.Select(venue => venue.Name))}.");

    private Feed AddFeed(SessionCheckpoint start, FeedSettings settings, DateTimeOffset now)
    {
        var feed = new Feed(FindVenue(start.Venue), start, settings, now, _queue, new(), NullLogger.Instance);
        _feeds.Add(start.Name, feed);
        State.Add(feed.Store);
        return feed;
    }

    private sealed class ReplayOptions : VenueOptions;
}
