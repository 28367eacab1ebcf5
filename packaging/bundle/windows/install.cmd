@echo off
rem Adds GI Desktop to your own Start menu, and to .giproject files.
if not exist "%~dp0gi-desktop.exe" goto packed
"%~dp0gi-desktop.exe" --install %*
exit /b %errorlevel%

:packed
echo First right-click the zip file and choose Extract All. Then try again in the new folder.
pause
exit /b 1
