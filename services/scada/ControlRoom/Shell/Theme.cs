namespace Tdrc.Scada.ControlRoom.Shell;

internal static class Theme
{
    /// <summary>The choice that the page's script keeps in a cookie; null follows the system.</summary>
    public static string? Of(HttpContext http) => http.Request.Cookies["tdrc.theme"] is ("light" or "dark") and var theme ? theme : null;
}
