namespace VenueStreams.Simulation;

/// <summary>Carries what an application has read to its books and its audit, in order, when it commits.</summary>
internal sealed class Bookkeeper(Stage stage, Application application)
{
    private readonly List<Action> _uncommitted = [];
    private readonly Dictionary<string, AccountProgress> _progress = [];

    private bool BooksAtOnce => application.Keeping == BookKeeping.CheckpointLags;

    /// <summary>A client closes only the orders and positions that its checkpoint names, so the state goes with that.</summary>
    public void Take(VenueEvent next, Reading reading) => Enter(BooksAtOnce && next is not StateEvent, () =>
    {
        application.Audit?.OnBooking(next, reading);
        application.Books.Add(next);
        Coverage.Note(stage.Reached, next, application.Books);
    });

    public void TakeUnfinished(AccountEvent fact) => Enter(BooksAtOnce, () => application.Audit?.OnUnfinished(fact));

    public void TakeProgress(IReadOnlyList<AccountProgress> accounts, Reading reading)
    {
        for (var index = 0; index < accounts.Count; index++)
        {
            if (_progress.GetValueOrDefault(accounts[index].Account ?? "") != accounts[index])
            {
                TakeProgress(accounts[index], reading);
            }
        }
    }

    public void Commit()
    {
        _uncommitted.ForEach(entry => entry());
        _uncommitted.Clear();
    }

    public void RollBack()
    {
        _uncommitted.Clear();
        _progress.Clear();
    }

    private void TakeProgress(AccountProgress progress, Reading reading)
    {
        _progress[progress.Account ?? ""] = progress;
        stage.Trace?.WriteLine($"{reading.ReadAt:O} {application.Label}{progress.Account} complete to {progress.CompleteThrough:O}");
        Enter(BooksAtOnce, () => application.Audit?.OnProgress(progress, reading));
    }

    private void Enter(bool atOnce, Action entry)
    {
        if (atOnce)
        {
            entry();
        }
        else
        {
            _uncommitted.Add(entry);
        }
    }
}
