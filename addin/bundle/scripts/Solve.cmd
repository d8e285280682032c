@echo off
rem Drop workbooks on this file to have their plans written beside them.
setlocal DisableDelayedExpansion
if not exist "%~dp0python\python.exe" goto alone
"%~dp0python\python.exe" -I -m staffplan.bundle solve %*
set "code=%errorlevel%"
echo.
if %code% geq 100 goto cut
pause & exit /b %code%

:cut
rem cmd.exe cut a name short, and would go on to run the rest of it as a command.
set /a "code=code-100" >nul
pause & exit %code%

:alone
echo This script needs the rest of its folder. Right-click the zip, choose Extract All,
echo and use the script in the new folder.
pause & exit /b 2
