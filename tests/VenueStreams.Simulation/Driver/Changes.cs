using VenueStreams.Dlt;
using VenueStreams.Jojo;
using VenueStreams.SignalPlus;

namespace VenueStreams.Simulation;

/// <summary>What an application changes, whether its client is running or not.</summary>
internal static class Changes
{
    /// <summary>Returns the end of the account's last read.</summary>
    public static Task RemoveAccount(Stage stage, string account)
    {
        stage.Unwatched.Add(account);
        return Task.WhenAll(stage.Applications.ConvertAll(application => RemoveAccount(application, account)));
    }

    public static void AddAccount(Stage stage, string account)
    {
        stage.Unwatched.Remove(account);
        foreach (var process in Running(stage))
        {
            _ = process.Accounts.Add(account);
            CommitSettings(process);
        }
    }

    /// <summary>The venue issues a new key, and refuses the old.</summary>
    public static void RevokeKey(Stage stage)
    {
        (stage.Simulator as SignalPlusSimulator)?.ChangeKey();
        (stage.Simulator as DltSimulator)?.ChangeKey();
        (stage.Simulator as JojoSimulator)?.ChangeKey();
    }

    public static void TakeNewKey(Stage stage) => Running(stage).ForEach(TakeNewKey);

    private static List<ClientProcess> Running(Stage stage) =>
        [.. stage.Applications.Select(application => application.Process).OfType<ClientProcess>()];

    private static Task RemoveAccount(Application application, string account)
    {
        if (application.Process is not { } process)
        {
            application.Dropped.Add(account);
            return Task.CompletedTask;
        }

        var lastRead = process.Accounts.Remove(account);
        CommitSettings(process);
        return lastRead;
    }

    private static void TakeNewKey(ClientProcess process)
    {
        switch (process.Session, process.Stage.Simulator)
        {
            case (SignalPlusSession session, SignalPlusSimulator venue):
                session.ChangeCredentials(venue.ApiKey, venue.ApiSecret);
                break;
            case (DltSession session, DltSimulator venue):
                session.ChangeCredentials(new FormSigner(venue.PublicKey, 64));
                break;
            case (JojoSession session, JojoSimulator venue):
                session.ChangeCredentials(new FormSigner(venue.SigningAddress, 65));
                break;
        }
    }

    /// <summary>Its list of accounts goes into the same transaction as a checkpoint.</summary>
    private static void CommitSettings(ClientProcess process)
    {
        process.Application.Commit();
        process.Actor.Stepped?.Invoke();
    }
}
