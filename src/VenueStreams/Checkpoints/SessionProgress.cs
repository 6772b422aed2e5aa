namespace VenueStreams;

/// <summary>How far the reader has finished with one session. It is used on the reader's side of the queue.</summary>
internal sealed class SessionProgress(SessionCheckpoint start, FactStore facts, StateStore store)
{
    private readonly Standing _finished = new(new(start.Marks), start.Open.ToDictionary(item => item.Key));
    private IReadOnlyList<string> _accounts = start.Accounts;
    private decimal _removals = start.Marks
        .Where(mark => mark.Key.StartsWith(AccountMarks.Leaving, StringComparison.Ordinal))
        .Select(mark => mark.Value).DefaultIfEmpty().Max();

    public string Name => start.Name;

    public string Venue => start.Venue;

    /// <summary>
    /// A removed session whose queued events this one's start takes for finished. Its checkpoint stands until they are.
    /// </summary>
    public SessionProgress? Predecessor { get; private set; }

    /// <summary>The application has failed on an event since a successor began.</summary>
    private bool HasFailedLate { get; set; }

    public void Succeed(SessionProgress predecessor)
    {
        Predecessor = predecessor;
        predecessor.HasFailedLate = false;
    }

    /// <summary>The progress that a checkpoint shows once <paramref name="more"/> are finished.</summary>
    public SessionProgress InForce(Func<SessionProgress, IReadOnlyCollection<Note>> more) =>
        Predecessor is { } earlier && (earlier.HasFailedLate || more(this).Count == 0) ? earlier.InForce(more) : this;

    public void AddAccount(string account, List<(string Name, decimal Value)> startMarks)
    {
        _accounts = [.. _accounts.Union([account])];
        _finished.Marks.Remove(AccountMarks.Leaving + account);
        startMarks.ForEach(mark => _finished.Marks[mark.Name] = mark.Value);
    }

    /// <summary>Lets the next start do without an account, or with null the session. Returns the removal's number.</summary>
    public decimal BeginRemoval(string? account, bool hasAccountEvents)
    {
        if (account is null)
        {
            _finished.Marks[AccountMarks.Dropped] = 1;
        }
        else
        {
            _accounts = [.. _accounts.Where(other => other != account)];
            AccountMarks.KeepStart(_finished.Marks, account);
        }

        if (hasAccountEvents)
        {
            _finished.Marks[AccountMarks.Leaving + account] = ++_removals;
        }

        return _removals;
    }

    public void Apply(in Note note)
    {
        if (note.IsFact)
        {
            Finish((long)note.Number);
            return;
        }

        _finished.Apply(note);
        if (note.Change is Frozen)
        {
            facts.FrozenFrom ??= facts.FinishedFacts;
        }

        if (note.Change is TookOver && Predecessor is { HasFailedLate: false })
        {
            Predecessor = null;
        }

        if (note.Change is CursorMoved moved && !_finished.IsFrozen)
        {
            moved.History.CommittedCursor = moved.Position;
        }

        if (note.Change is AccountProven { Progress: { } progress } proven && (!_finished.IsFrozen || progress.CompleteThrough is null))
        {
            store.Accounts[proven.Account] = progress;
        }
        else if (note.Change is AccountProven { Progress: null } left)
        {
            store.Accounts.TryRemove(left.Account, out _);
        }
    }

    /// <summary>Keeps the marks where they are for the rest of the run.</summary>
    public void Freeze()
    {
        _finished.IsFrozen = true;
        facts.FrozenFrom ??= facts.FinishedFacts;
        HasFailedLate = true;
    }

    /// <summary>The checkpoint as it would be after <paramref name="more"/>, which are not applied.</summary>
    public SessionCheckpoint Capture(IReadOnlyCollection<Note> more)
    {
        var standing = _finished.Copy();
        foreach (var note in more)
        {
            standing.Apply(note);
        }

        var alsoFinished = more.Where(note => note.IsFact).Select(note => (long)note.Number).ToHashSet();
        lock (store.Gate)
        {
            return facts.Capture(start with { Accounts = _accounts, Open = standing.Open.Values }, standing.Marks, alsoFinished);
        }
    }

    /// <summary>Facts are numbered in the order of their notes, so a number that is passed over was never finished.</summary>
    private void Finish(long factNumber)
    {
        if (factNumber > facts.FinishedFacts)
        {
            lock (store.Gate)
            {
                facts.MarkUnfinished(facts.FinishedFacts, factNumber);
            }
        }

        facts.FinishedFacts = Math.Max(facts.FinishedFacts, factNumber + 1);
    }
}
